# Prints small_sample_results.csv. Run it in tests/data: Rscript r/small_sample.R
suppressMessages({
  library(clubSandwich)
  library(mice)
})
row <- function(...) cat(paste(c(...), collapse = ","), "\n", sep = "")

cr2 <- function(fit, term, cluster) {
  test <- coef_test(fit, "CR2", cluster = cluster, coefs = term)
  c(test$beta, test$SE, test$df_Satt)
}

pooled <- function(formula, term) {
  fits <- lapply(split(copies, copies$Imputation_), function(copy) lm(formula, copy))
  table <- summary(pool(as.mira(fits)))
  unlist(table[table$term == term, c("estimate", "std.error", "df")])
}

row("analysis", "alpha", "alpha_se", "alpha_df", "beta", "beta_se", "beta_df")

d <- read.csv("schools.csv")
alpha <- cr2(lm(m ~ x + age, d), "x", d$school)
row("cr2_linear", alpha, cr2(lm(score ~ m + x + age, d), "m", d$school))
logistic <- glm(success ~ m + x + age, binomial, d, control = list(epsilon = 1e-14))
row("cr2_logistic", alpha, cr2(logistic, "m", d$school))

# A term for each person gives the same as subtracting each person's mean.
d <- read.csv("crossover.csv")
row(
  "within",
  cr2(lm(m ~ x + sleep + factor(participant), d), "x", d$participant),
  cr2(lm(y ~ m + x + sleep + factor(participant), d), "m", d$participant)
)

copies <- read.csv("imputations.csv")
row("pooled", pooled(m ~ x, "x"), pooled(y ~ m + x, "m"))

# With weights, CR2 is that of the rows times the root of their weight.
d <- read.csv("schools.csv")
r <- sqrt(d$w)
row(
  "cr2_weights",
  cr2(lm(I(r * m) ~ 0 + r + I(r * x) + I(r * age), d), "I(r * x)", d$school),
  cr2(lm(I(r * score) ~ 0 + r + I(r * m) + I(r * x) + I(r * age), d), "I(r * m)", d$school)
)
