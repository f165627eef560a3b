"""Objects saved by R, in .RData and .rds files. No R code is run."""
