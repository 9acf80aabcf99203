# Prints dact_results.csv, from its first two columns. Run it in tests/data: Rscript r/dact.R
# It needs remotes::install_github("zhonghualiu/DACT").
library(DACT)
d <- read.csv("dact_results.csv")[c("t_alpha", "t_beta")]
p <- 2 * pnorm(-abs(as.matrix(d)))
d$p_dact_uncorrected <- DACT(p[, 1], p[, 2], correction = "none")
d$p_dact <- DACT(p[, 1], p[, 2], correction = "JC")
write.csv(d, stdout(), quote = FALSE, row.names = FALSE)
