title: What customers want (simulated)
data: cafes.csv
id: id
variables: [Speed to Cake]
supplementary: {variables: [Usual café]}
clusters: {count: 3, stability: 100, typing: 4}
names:
  clusters:
    Hurried: {Speed: Essential}
    Connoisseurs: {Beans: Essential}
    Lingerers: {Seats: Essential}
save: {data: customers.sav, typing_tool: typing.xlsx}
