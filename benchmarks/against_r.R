# Fit every model of one analysis, with its standard errors, as an R user would.
# Reads the columns from a binary file, and then times one analysis for each line of input.
suppressMessages(library(survival))
arguments <- commandArgs(trailingOnly = TRUE)
file <- arguments[1]
model <- arguments[2]
columns <- arguments[-(1:2)]
values <- readBin(file, "double", file.size(file) / 8)
data <- setNames(as.data.frame(matrix(values, ncol = length(columns), byrow = TRUE)), columns)
mediators <- grep("^m", columns, value = TRUE)
given <- c("x", "z1", "z2")

analyse <- function() {
  for (m in mediators) coef(summary(lm(reformulate(given, m), data)))
  terms <- c(given, mediators)
  fit <- switch(model,
    linear = lm(reformulate(terms, "y"), data),
    logistic = glm(reformulate(terms, "y"), binomial, data),
    cox = coxph(reformulate(terms, "Surv(y, event)"), data)
  )
  coef(summary(fit))["m1", 1]
}

input <- file("stdin", "r")
while (length(readLines(input, 1))) {
  seconds <- system.time(beta <- analyse())[["elapsed"]]
  cat(seconds, format(beta, digits = 15), "\n")
  flush(stdout())
}
