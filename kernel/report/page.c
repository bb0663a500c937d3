/* The parts that the pages of a run and of a sweep share. */
#include "kernel/report/page.h"

#include "kernel/report/fold.h"

void ew__page_begin(FILE *stream, const char *title, const char *verdict, const char *outcome)
{
    const char *name = title[0] ? title : "Simulation";

    fputs("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
          "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
          "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; "
          "img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n",
          stream);
    ew__print_markup(stream, "<title>%s: %s</title>\n<style>\n", ew__verdict_word(verdict), name);
    fputs(ew__page_style(), stream);
    ew__print_markup(stream,
                     "</style>\n</head>\n<body>\n<header class=\"%s\">\n"
                     "<p id=\"verdict\">%s</p>\n<div><h1>%s</h1><p>%s</p></div>\n"
                     "</header>\n<main>\n",
                     verdict, ew__verdict_word(verdict), name, outcome);
}

void ew__page_tile(FILE *stream, uint64_t count, const char *label)
{
    ew__print_markup(stream, "<li class=\"%s\"><b>%s</b> %s</li>\n", count ? label : "none",
                     ew__phrase_number(count).text, label);
}

static void print_paragraph(FILE *stream, const char *style, const char *text)
{
    if (text[0])
        ew__print_markup(stream, "<p class=\"%s\">%s</p>\n", style, text);
}

void ew__page_violation(FILE *stream, const json_t *violation)
{
    print_paragraph(stream, "repeats", ew__phrase_repeats(violation).text);
    print_paragraph(stream, "effect", ew__json_text(violation, "effect"));
    print_paragraph(stream, "legal", ew__json_text(violation, "legal"));
    print_paragraph(stream, "quiet", ew__phrase_figures(violation).text);
    if (ew__json_text(violation, "waiver")[0])
        ew__print_markup(stream, "<p>Waived: %s</p>\n", ew__json_text(violation, "waiver"));
}

void ew__page_end(FILE *stream, bool with_viewer)
{
    fputs("</main>\n<footer>Edgewise " EW_VERSION "</footer>\n", stream);
    if (with_viewer) {
        fputs("<script id=\"viewer\">\n", stream);
        fputs(ew__page_viewer(), stream);
        fputs("</script>\n", stream);
    }
    fputs("</body>\n</html>\n", stream);
}
