/* Opens and writes the picture of a capture. */
#include "testbenches/runner/capture/screen.h"

#include "testbenches/runner/console/outputs.h"

ew__screen ew__screen_open(ew__inspection *inspection, bool has_colour)
{
    const char *path = inspection->options->picture;
    ew__screen screen = {0};
    ew_error error;

    if (path && !has_colour) {
        ew_sim_fail(inspection->sim, EW_ERR_ARGUMENT,
                    "--picture needs --rules vga and colour: signals for R, G and B, or for RGB");
    } else if (path) {
        if (ew_picture_format_of(path, &screen.format, &error) == EW_OK)
            screen.stream = ew__outputs_add(inspection->outputs, path, &error);
        if (!screen.stream)
            ew__inspection_accept(inspection, error.status, &error);
    }
    if (has_colour && (path || ew__outputs_have_html(inspection->outputs)))
        screen.wanted = ew_alloc(inspection->sim, sizeof *screen.wanted);
    return screen;
}

void ew__screen_save(ew__inspection *inspection, const ew__screen *screen)
{
    ew_error error;

    if (!screen->wanted || !ew__inspection_ok(inspection))
        return;
    if (ew__outputs_have_html(inspection->outputs))
        ew_picture_attach(inspection->sim, screen->wanted);
    if (screen->stream && !screen->wanted->pixels)
        ew_sim_fail(inspection->sim, EW_ERR_STATE,
                    "--picture: a monitor would show nothing, as HSYNC or VSYNC never pulses");
    else if (screen->stream)
        ew__inspection_accept(
            inspection, ew_picture_write(screen->wanted, screen->format, screen->stream, &error),
            &error);
}
