# The published calculation of the spawning curves. Usage: Rscript nlme.R fish.csv curves.csv
library(nlme)
paths <- commandArgs(trailingOnly = TRUE)
fish <- read.csv(paths[1])
seconds <- system.time(
  fit <- nlme(
    gsi ~ asym / (1 + exp((xmid - day) / scal)),
    data = fish,
    fixed = asym + xmid + scal ~ 1,
    random = asym + xmid + scal ~ 1 | year,
    correlation = corAR1(),
    start = c(asym = 15, xmid = 172, scal = -10),
    control = nlmeControl(maxIter = 200, msMaxIter = 200)
  )
)[["elapsed"]]
rho <- unname(coef(fit$modelStruct$corStruct, unconstrained = FALSE))
curves <- cbind(year = rownames(coef(fit)), coef(fit), seconds, rho, log_likelihood = fit$logLik)
write.csv(curves, paths[2], row.names = FALSE)
