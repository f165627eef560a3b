# The Atlantic survey in mgcv. Usage: Rscript mgcv.R tows.csv cells.csv
suppressMessages(library(mgcv))
paths <- commandArgs(trailingOnly = TRUE)
tows <- read.csv(paths[1])
cells <- read.csv(paths[2])
fitted <- function(data) gam(dep ~ s(longitude, latitude, k = 100), family = tw(), data = data, method = "REML")
seconds <- system.time(dep <- predict(fitted(tows), cells, type = "response"))[["elapsed"]]
cat(seconds, sum(dep * cells$area_m2), "")
for (folds in tows[startsWith(names(tows), "fold")]) {
  guess <- numeric(nrow(tows))
  for (k in 0:4) guess[folds == k] <- predict(fitted(tows[folds != k, ]), tows[folds == k, ], type = "response")
  cat(mean(4 * (sqrt(tows$dep) - sqrt(guess))^2 / sqrt(guess)), sum(guess) / sum(tows$dep), "")
}
