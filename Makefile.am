# Each folder adds to these lists from a fragment of its own.
ACLOCAL_AMFLAGS = -I .aux/m4

AM_CPPFLAGS = -D_DEFAULT_SOURCE -D_XOPEN_SOURCE=700 -I$(srcdir)/kernel/include \
	-I$(srcdir)/models/include -I$(srcdir) $(DEPS_CFLAGS) $(CHECK_CFLAGS)
AM_CFLAGS = -std=c11 -fvisibility=hidden -Wall -Wextra $(TUNING_CFLAGS) $(STACK_CFLAGS) \
	$(SANITIZER_FLAGS)

# Programs hold their own copy of our libraries. The command then runs from any prefix, and tests
# can reach internal functions.
AM_LDFLAGS = -static
LIBRARY_LDFLAGS = -version-info $(LIBRARY_VERSION) -no-undefined $(TUNING_LDFLAGS)

lib_LTLIBRARIES = libedgewise-core.la libedgewise.la
libedgewise_core_la_SOURCES =
libedgewise_core_la_LDFLAGS = $(LIBRARY_LDFLAGS)
libedgewise_core_la_LIBADD = -lm
libedgewise_la_SOURCES =
libedgewise_la_LDFLAGS = $(LIBRARY_LDFLAGS)
libedgewise_la_LIBADD = libedgewise-core.la $(DEPS_LIBS) -lm

include_HEADERS = kernel/include/edgewise.h
pkginclude_HEADERS =
bin_PROGRAMS =
check_PROGRAMS =
TESTS =
EXTRA_DIST = .ci/run .clang-format .clang-tidy kernel/edgewise-core.pc.in kernel/edgewise.pc.in
CLEANFILES =

# What a program links: LDADD, which suits a Check test, unless it says otherwise.
CORE_LIBS = libedgewise-core.la -lm
PROGRAM_LIBS = libedgewise.la libedgewise-core.la $(DEPS_LIBS) -lm
LDADD = testbenches/tests/libshared.a $(PROGRAM_LIBS) $(CHECK_LIBS)

AM_TESTS_ENVIRONMENT = export EDGEWISE='$(abs_builddir)/edgewise' \
	EW_SOURCE='$(abs_srcdir)' EW_BUILD='$(abs_builddir)' EW_SHARED='$(abs_srcdir)/../shared' \
	EW_CC='$(CC)' EW_CFLAGS='$(CFLAGS) $(SANITIZER_FLAGS)' EW_MAKE='$(MAKE)';

include kernel/core/core.am
include kernel/clock/clock.am
include kernel/channel/channel.am
include kernel/check/check.am
include kernel/file/file.am
include kernel/wave/wave.am
include kernel/report/report.am
include models/models.am
include testbenches/runner/runner.am
include testbenches/runner/vpi/vpi.am
include testbenches/examples/examples.am
include testbenches/bench/bench.am
include testbenches/tests/tests.am
include scripts/scripts.am
include doc/doc.am

# The pkg-config files are written while installing, so that `make install prefix=...` works.
pkgconfigdir = $(libdir)/pkgconfig
completionsdir = $(datadir)/bash-completion/completions

install-data-local:
	$(MKDIR_P) '$(DESTDIR)$(pkgconfigdir)' '$(DESTDIR)$(completionsdir)'
	$(INSTALL_DATA) '$(srcdir)/scripts/completion.bash' '$(DESTDIR)$(completionsdir)/edgewise'
	for name in edgewise-core edgewise; do \
	  sed -e 's|[@]prefix@|$(prefix)|' -e 's|[@]libdir@|$(libdir)|' \
	    -e 's|[@]includedir@|$(includedir)|' -e 's|[@]VERSION@|$(VERSION)|' \
	    -e 's|[@]DEPS_MODULES@|$(DEPS_MODULES)|' -e 's|[@]STATIC_MODULES@| $(STATIC_MODULES)|' \
	    -e 's|[@]STACK_CFLAGS@|$(STACK_CFLAGS)|' -e 's|[@]vpidir@|$(vpidir)|' \
	    '$(srcdir)'/kernel/$$name.pc.in >'$(DESTDIR)$(pkgconfigdir)'/$$name.pc && \
	  chmod 644 '$(DESTDIR)$(pkgconfigdir)'/$$name.pc || exit; \
	done

uninstall-local:
	rm -f '$(DESTDIR)$(pkgconfigdir)/edgewise-core.pc' '$(DESTDIR)$(pkgconfigdir)/edgewise.pc' \
	  '$(DESTDIR)$(completionsdir)/edgewise'
