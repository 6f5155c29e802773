library(haven)
story <- paste0(strrep("0123456789", 300), "é")
households <- data.frame(
  income = c(1234.56, -0.25, NA, 1000000000.5, 0),
  zone = labelled(c(1L, 2L, 2L, 1L, NA), c("Río" = 1L, "Urban" = 2L)),
  town = c("Cañete", "", "Lima", "Lima", "007"),
  day = as.Date(c("2022-03-01", "1959-12-31", NA, "2022-03-01", "2024-02-29"))
)
attr(households$income, "label") <- "Ingreso del año"

stata <- households
stata$reason <- labelled(c(1, tagged_na("a"), tagged_na("z"), NA, 100), c(Refused = tagged_na("a")))
for (version in c(8, 10, 12, 13, 14, 15)) {
  if (version >= 13) stata$story <- c(story, "", "short", story, "")
  write_dta(stata, sprintf("haven_%d.dta", version), version = version)
}

spss <- households
spss$a_name_of_more_than_eight_bytes <- labelled_spss(c(5, -9, 97, 99, 100), na_values = -9, na_range = c(97, 99))
spss$story <- c(story, "", "short", story, "")
write_sav(spss, "haven.sav", compress = "byte")
write_sav(spss, "haven.zsav", compress = "zsav")
write_sav(households, "haven_plain.sav", compress = "none")

sas <- zap_labels(households)
sas$reason <- c(1, tagged_na("A"), tagged_na("Z"), NA, 100)
write_xpt(sas, "haven_5.xpt", version = 5, name = "HH")
sas$a_name_of_more_than_eight_bytes <- structure(c(5, NA, NA, NA, 100), label = strrep("long label ", 6))
write_xpt(sas, "haven_8.xpt", version = 8, name = "households_2022")
write_xpt(data.frame(size = c(3, 1, 2)), "haven_narrow.xpt", version = 5, name = "HH")

# The default of R's older writer is Stata format 110.
foreign::write.dta(data.frame(income = c(1234.56, -0.25, NA, 1000000000.5, 0), zone = factor(c("Río", "Urban", "Urban", "Río", NA))), "foreign_110.dta")
