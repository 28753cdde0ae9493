#include <R_ext/Rdynload.h>

void R_init_cmggm_extendr(DllInfo *library);

/* Naming the Rust routine here is also what makes the linker keep it. */
void R_init_cmggm(DllInfo *library) {
    R_init_cmggm_extendr(library);
}
