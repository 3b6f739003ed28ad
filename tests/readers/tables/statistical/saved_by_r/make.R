# Writes the files beside it, all of invented people. Run it here: Rscript make.R
library(haven)

people <- data.frame(
  id = 1:5,                                   # a compact sequence
  countdown = 5:1,
  code = as.character(c(7L, NA, 12L, 7L, 100L)),   # a deferred string
  sex = factor(c("Mujer", "Varón", NA, "Mujer", "Varón"), c("Varón", "Mujer")),
  children = c(2L, NA, 0L, 1L, 3L),
  pay = c(1.5, NA, NaN, 1e6, -2),
  sorted = sort(c(3.5, 1.5, 2.5, 5.5, 4.5)),  # a wrapped vector
  works = c(TRUE, FALSE, NA, TRUE, TRUE),
  town = c("Concepción", iconv("Ñuble", "UTF-8", "latin1"), NA, "", "Łódź"),
  born = as.Date(c("1950-03-01", NA, "2020-02-29", "1970-01-01", "1899-12-31")),
  folio = bit64::as.integer64(c("9007199254740993", "1", NA, "-5", "0"))
)
people$area <- labelled(c(1, 2, 2, tagged_na("a"), 1), c(Urban = 1, Rural = 2), label = "Area")
people$income <- labelled_spss(c(10, 99, -8, 20, -9), na_values = 99, na_range = c(-9, -8))
people$scaled <- matrix(c(2, 4, 6, 8, 10))
people$visits <- list(1, 1:2, "a", NULL, 3)
saveRDS(people, "people.rds")
saveRDS(people, "people_version_2.rds", version = 2, compress = "bzip2")
saveRDS(people[names(people) != "folio"], "people_ascii.rds", ascii = TRUE)

persons <- data.table::data.table(home = c(1L, 1L, 2L), age = c(30, 4, 71))
adults <- persons[persons$age > 17, ]
homes <- tibble::tibble(home = 1:2, rent = c(300, 450))
design <- list(variables = data.frame(weight = c(2, 3)), call = quote(stop("evaluated")))
report <- compiler::cmpfun(function(x) stop("evaluated"))
bytes <- as.raw(1:3)
clutter <- paste0("v", 1:600)
for (name in clutter) assign(name, 0)
delayedAssign("trap", stop("evaluated"))
save(report, bytes, trap, persons, adults, homes, design, list = clutter,
     file = "workspace.RData", compress = "xz", eval.promises = FALSE)

saveRDS(c(a = 1), "no_frame.rds")
saveRDS(structure(list(id = 1:2e9), class = "data.frame", row.names = c(NA, -2e9L)), "endless.rds")

sas <- data.frame(
  id = 1:5,
  town = c("Concepción", "", "Arica", "Talca", "Łódź"),
  pay = c(0, NA, tagged_na("A"), 1234.5, -2),
  born = people$born
)
attr(sas$pay, "label") <- "Monthly pay"
suppressWarnings(write_sas(sas, "people.sas7bdat"))
write_xpt(sas, "people.xpt")
