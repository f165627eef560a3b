# Calling tep-index from R, with base R alone. Set TEP to the path of the command if it is not on your PATH,
# such as Sys.setenv(TEP = "C:/tep-index/.venv/Scripts/tep.exe").

tep <- function(...) {
  status <- system2(Sys.getenv("TEP", "tep"), shQuote(c(...)))
  if (status != 0) stop("tep ended with status ", status, "; see its message above")
}

# Total egg production by year, from data frames of tows and of fish. The report is left in `out`.
egg_index <- function(tows, fish, out = "results") {
  files <- file.path(tempdir(), c("tows.rds", "fish.rds"))
  saveRDS(tows, files[1])
  saveRDS(fish, files[2])
  tep("index", "--tows", files[1], "--fish", files[2], "--out", out)
  read.csv(file.path(out, "tep.csv"), fileEncoding = "UTF-8-BOM")
}

# An example on the simulated records that `tep demo` writes. Station names such as 8.10 must stay text.
tows <- read.csv("tep-demo/simulated-inputs/tows.csv", colClasses = c(station = "character"))
fish <- read.csv("tep-demo/simulated-inputs/fish.csv.gz")
index <- egg_index(tows, fish)
print(tail(index[c("year", "tep", "tep_lower", "tep_upper", "status")]))
