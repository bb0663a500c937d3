# Each area adds its sources, headers, tests and docs to these lists from a file of its own.
ACLOCAL_AMFLAGS = -I .aux/m4

AM_CPPFLAGS = -D_DEFAULT_SOURCE -D_XOPEN_SOURCE=700 -I$(srcdir)/kernel/include \
	-I$(srcdir)/models/include -I$(srcdir) $(DEPS_CFLAGS)
AM_CFLAGS = -std=c11 -fvisibility=hidden -Wall -Wextra

lib_LTLIBRARIES = libedgewise-core.la libedgewise.la
libedgewise_core_la_SOURCES =
libedgewise_core_la_LIBADD = -lm
libedgewise_la_SOURCES =
libedgewise_la_LIBADD = libedgewise-core.la $(DEPS_LIBS) -lm

include_HEADERS = kernel/include/edgewise.h
pkginclude_HEADERS =
bin_PROGRAMS =
check_PROGRAMS =
EXTRA_PROGRAMS =
TESTS =
EXTRA_DIST =
CLEANFILES =
dist_doc_DATA =

# Examples are built by `make check` and installed as source.
examplesdir = $(docdir)/examples
dist_examples_DATA =

# What a program links: LDADD unless it says otherwise.
LDADD = libedgewise.la libedgewise-core.la $(DEPS_LIBS) $(CHECK_LIBS) -lm
CORE_TEST_LIBS = libedgewise-core.la $(CHECK_LIBS) -lm

AM_TESTS_ENVIRONMENT = export EDGEWISE='$(abs_builddir)/edgewise' \
	EW_SOURCE='$(abs_srcdir)' EW_BUILD='$(abs_builddir)' EW_SHARED='$(abs_srcdir)/../shared';

include kernel/core/core.am
include kernel/check/check.am
include kernel/wave/wave.am
include kernel/report/report.am
include kernel/tests/conformance.am
include models/chip/chip.am
include models/tv/tv.am
include models/sync.am
include models/camera.am
include testbenches/runner/runner.am
include testbenches/runner/capture/capture.am
include testbenches/runner/sweep/sweep.am
include testbenches/bench/bench.am
include testbenches/tests/release.am
