# Prints the linker's flags for OpenBLAS.
if pkg-config --libs openblas 2>/dev/null; then
    :
elif command -v brew >/dev/null 2>&1; then
    echo "-L$(brew --prefix openblas)/lib -lopenblas"
else
    echo -lopenblas
fi
