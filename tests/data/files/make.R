library(haven)
d <- data.frame(
  size = factor(c("small", "large", NA, "medium"), c("small", "medium", "large"), ordered = TRUE),
  zone = factor(c("NA", "EU", "NA", "EU")),
  town = c("Z\u00fcrich", iconv("Gen\u00e8ve", "UTF-8", "latin1"), NA, ""),
  n = 1:4, sorted = sort(c(2.5, 1, 4, 3)), text = as.character(c(7L, NA, 8L, 9L)),
  ok = c(TRUE, FALSE, NA, TRUE), day = as.Date("2024-02-29") + c(0, 1, NA, 2),
  at = as.POSIXct("2024-02-29 09:30:00", tz = "Europe/Paris"),
  row.names = c("a", "b", "c", "d"))
d$trust <- labelled_spss(c(1, 2, 9, NA), c(Low = 1, High = 2, Refused = 9), na_values = 9,
                         na_range = c(90, 99), label = "Trust in courts")
d$vote <- labelled(c(1, tagged_na("r"), NA, 2), c(Yes = 1, No = 2, Refused = tagged_na("r")))
d$nested <- list(1, 2:3, "x", NULL)
saveRDS(d, "kinds.rds")

counts <- table(c("a", "a", "b", "b", "b"), c("x", "y", "x", "y", "y"))
answers <- data.frame(a = c("x", "y"), b = 1:2)
f <- function() file.create("ran")
call <- quote(file.create("ran"))
save(counts, answers, f, call, file = "workspace.RData")
saveRDS(data.frame(a = 1:2e9), "long.rds")
