title: Well-being at work (simulated)
data: staff.csv
id: id
variables:
  Rested to Desk: {}
  Drained: {reverse: true}     # these two are worded the other way round
  Alone: {reverse: true}
defaults: {level: ordinal}
headings:
  Energy: [Rested to Keen]
  Support: [Helped to Thanked]
  Say: [Pace to Desk]
dimensions: 3
rotation: promax               # the traits may correlate
