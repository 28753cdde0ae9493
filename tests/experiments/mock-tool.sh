#!/bin/sh
# Plays whichever system tool it is linked as. The machine's state is the files in $MACHINE.
tool=${0##*/}
case "$tool $1" in
    "id "*) echo "$USER_ID" ;;
    "cc "*) echo libopenblas.so ;;
    "pkg-config "* | "brew list") [ -e "$MACHINE/openblas" ] ;;
    "sudo "*) printf 'sudo ' >>"$MACHINE/log" && exec "$@" ;;
    "env "*) shift && exec "$@" ;;
    *)
        echo "$tool $*" >>"$MACHINE/log"
        [ ! -e "$MACHINE/offline" ] || exit 100
        [ "$1" = install ] || exit 0
        for package in openblas pkg-config; do
            [ -e "$MACHINE/$package" ] || /bin/ln -s "$0" "$MACHINE/$package"
        done
        ;;
esac
