// Forwards R's registration call to the static library, which also keeps the linker from
// dropping it.

void R_init_baysc_extendr(void *dll);

void R_init_BaySC(void *dll) {
    R_init_baysc_extendr(dll);
}
