AC_INIT([Edgewise], [1.1.0], [], [edgewise])
AC_CONFIG_SRCDIR([kernel/include/edgewise.h])
AC_CONFIG_AUX_DIR([.aux])
AC_CONFIG_MACRO_DIRS([.aux/m4])
AM_INIT_AUTOMAKE([foreign subdir-objects tar-ustar -Wall])
AM_SILENT_RULES([yes])

# Libtool's current:revision:age. doc/contributing.md says when each part rises.
AC_SUBST([LIBRARY_VERSION], [2:0:0])

AC_ARG_ENABLE([sanitizers],
    [AS_HELP_STRING([--enable-sanitizers@<:@=LIST@:>@],
        [build with -fsanitize=LIST @<:@address,undefined@:>@])],
    [], [enable_sanitizers=no])
AS_IF([test "$enable_sanitizers" = yes], [enable_sanitizers=address,undefined])
AS_IF([test "$enable_sanitizers" = no],
    [: "${CFLAGS=-O3}"],
    [: "${CFLAGS=-O1 -g1}"
     SANITIZER_FLAGS="-fsanitize=$enable_sanitizers -fno-sanitize-recover=all"
     SANITIZER_FLAGS="$SANITIZER_FLAGS -fno-omit-frame-pointer"])
AC_SUBST([SANITIZER_FLAGS])

AC_ARG_ENABLE([portable-switch],
    [AS_HELP_STRING([--enable-portable-switch],
        [switch threads with the portable code, even on x86-64 and AArch64])])
AS_IF([test "$enable_portable_switch" = yes], [AC_DEFINE([EW_PORTABLE_SWITCH])])

AC_PROG_CC
AM_PROG_AR
: "${AR_FLAGS=cr}"
AC_SUBST([ARFLAGS], [cr])
LT_INIT
AS_IF([test "$enable_shared" = no && test "$pic_mode" != yes],
    [LIBTOOL='sh $(top_srcdir)/scripts/static-libtool'])
AC_SYS_LARGEFILE

AC_CHECK_TYPE([unsigned __int128], [],
    [AC_MSG_ERROR([exact clocks need unsigned __int128: use GCC or Clang on a 64-bit machine])])
AC_CHECK_HEADERS([valgrind/valgrind.h])

# EW_TRY_FLAG(FLAG, VARIABLE) appends a flag that the compiler and linker accept.
AC_DEFUN([EW_TRY_FLAG], [
    AC_MSG_CHECKING([whether $CC accepts $1])
    ew_saved_cflags=$CFLAGS
    CFLAGS="$CFLAGS -Werror $1"
    AC_LINK_IFELSE([AC_LANG_SOURCE([int main(void) { return 0; }])],
        [AC_MSG_RESULT([yes]); $2="$$2 $1"], [AC_MSG_RESULT([no])])
    CFLAGS=$ew_saved_cflags
    AC_SUBST([$2])])

# Calls within a shared library go direct, as they do in the static one.
EW_TRY_FLAG([-fno-semantic-interposition], [TUNING_CFLAGS])
EW_TRY_FLAG([-Wl,-Bsymbolic-functions], [TUNING_LDFLAGS])
# Pairing neighbouring stores, such as a list's two links, costs the kernel more than it saves.
EW_TRY_FLAG([-fno-tree-slp-vectorize], [TUNING_CFLAGS])
# Results must not depend on whether the processor can fuse a multiply and an add.
EW_TRY_FLAG([-ffp-contract=off], [TUNING_CFLAGS])

# Without this, a frame larger than a thread's guard could step over it. Users get it too.
EW_TRY_FLAG([-fstack-clash-protection], [STACK_CFLAGS])

# The fast thread switches keep no shadow stack, so code must not be marked as fit for one. The
# flags that keep the other protections must come after the user's.
AC_DEFUN([EW_ADD_FLAGS_IF], [AC_COMPILE_IFELSE([AC_LANG_SOURCE([[
#if $1
#error
#endif
int fit;]])], [], [CFLAGS="$CFLAGS $2"])])
EW_ADD_FLAGS_IF([defined __CET__ && __CET__ & 2], [-fcf-protection=none -fcf-protection=branch])
EW_ADD_FLAGS_IF([defined __ARM_FEATURE_GCS_DEFAULT], [-mbranch-protection=pac-ret+bti])

AC_SEARCH_LIBS([dladdr], [dl])

m4_ifndef([PKG_CHECK_MODULES], [m4_fatal([install pkg-config, then run autoreconf -i again])])
AC_SUBST([DEPS_MODULES], ["libuv yaml-0.1 jansson libpng zlib libzip liblz4"])
PKG_CHECK_MODULES([DEPS], [$DEPS_MODULES])
PKG_CHECK_MODULES([CHECK], [check], [],
    [AC_MSG_WARN([Check is not installed: 'make' will work, but 'make check' needs it])])

# With no shared libraries, every user's link is static and needs what would be private.
AS_IF([test "$enable_shared" = no], [STATIC_MODULES=$DEPS_MODULES])
AC_SUBST([STATIC_MODULES])

# edgewise.vpi is linked from the libraries' own objects, which must then be position-independent.
AC_ARG_ENABLE([vpi],
    [AS_HELP_STRING([--disable-vpi], [leave out the module for Icarus Verilog])],
    [], [enable_vpi=auto])
AC_PATH_PROG([IVERILOG], [iverilog])
AS_IF([test -n "$IVERILOG"], [VPI_CFLAGS="-idirafter ${IVERILOG%/*}/../include"])
ew_saved_cppflags=$CPPFLAGS
CPPFLAGS="$CPPFLAGS $VPI_CFLAGS"
AS_IF([test "$enable_vpi" != no],
    [AC_CHECK_HEADER([iverilog/sv_vpi_user.h], [enable_vpi=yes],
        [AS_IF([test "$enable_vpi" = yes], [AC_MSG_ERROR([Icarus Verilog's headers are missing])])])])
CPPFLAGS=$ew_saved_cppflags
AS_IF([test "$enable_shared" = yes], [PIC_FOLDER=$objdir/],
    [test "$enable_vpi" = yes], [TUNING_CFLAGS="$TUNING_CFLAGS -fPIC"])
AC_SUBST([VPI_CFLAGS])
AC_SUBST([PIC_FOLDER])
AM_CONDITIONAL([VPI], [test "$enable_vpi" = yes])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
