# Writes the files here that need R, with haven, bit64 and rlang. All data in this folder are
# simulated. study.sas7bcat was written with the ReadStat library, and labels the format ARM.
# damaged.sav has four bytes changed, on which ReadStat crashes.
library(haven)

d <- data.frame(
  sequence = 1:3,
  day = structure(c(19725, NA, 1e12), class = "Date"),
  at = as.POSIXct(c("2024-07-01 00:30:00", NA, "2024-01-01 12:00:00"), tz = "Europe/Berlin"),
  wait = as.difftime(c(90, NA, 2000), units = "mins"),
  clock = hms::hms(c(30, NA, 90000)),
  id = bit64::as.integer64(c("9007199254740993", NA, "-5")),
  digits = as.character(c(1L, NA, 3L)),
  sorted = sort(c(3, 1, 2)),
  scaled = scale(1:3)
)
d$mood <- labelled(c(1, 2, tagged_na("a")), c(low = 1, high = 2, refused = tagged_na("a")))
d$agree <- labelled_spss(c(1L, 9L, -5L), c(yes = 1L, unsure = 9L), na_values = 9L, na_range = c(-9, -1))
d$sex <- labelled_spss(c("m", "f", "x"), c(male = "m", female = "f"), na_values = "x")
d$grid <- matrix(1:6, 3)
d$items <- list(1, 2, 3)

compiled <- compiler::cmpfun(function(x) function(y) if (y) x + 1 else x + 1)
others <- list(as.raw(1:3), 1:2e9, rlang::new_weakref(globalenv()), .BaseNamespaceEnv, as.environment("package:stats"))
for (i in 1:1200) assign(paste0("v", i), 0)
suppressWarnings(save(list = c(setdiff(ls(), "d"), "d"), file = "types.RData", compress = "xz"))

study <- data.frame(x = c(1, 0, 1), m = c(1.234, NA, 2.5), g = c("Zo\u00eb", "None", "Zo\u00eb"))
attr(study$x, "format.sas") <- "ARM"
write_sas(study, "study.sas7bdat")

short <- data.frame(sequence = 1:3, again = 4:6, digits = as.character(7:9), sorted = sort(c(3, 1, 2)))
save(short, file = "short_forms.RData")
