/* Opens and writes the picture of a capture. */
#include "testbenches/runner/capture/screen.h"

#include "models/tv/restorer.h"
#include "testbenches/runner/console/outputs.h"

const ew_picture *ew__screen_receive(ew__inspection *inspection, const ew_tv *tv, ew_signal *csync)
{
    const char *name = NULL;
    const char *source = csync && inspection->options->picture
                             ? ew__pin_source(inspection, &(ew_pin){.name = "CSYNC"}, &name)
                             : NULL;
    ew_module *top = ew_top(inspection->sim);
    ew_probe probe;

    if (!source || ew_capture_find(inspection->capture, source, EW_BIT, &probe, NULL) != EW_OK)
        return NULL;

    const ew_variable *variable = ew_capture_variable_at(inspection->capture, probe.variable);

    if (variable->kind != EW_VARIABLE_REAL)
        return NULL;

    ew_signal *video = ew__captured_signal(inspection, NULL, variable->name, EW_REAL);

    return ew_receive(top, "Picture", tv, ew__restore_video(top, tv, video, csync));
}

ew__screen ew__screen_open(ew__inspection *inspection, bool has_colour, const ew_picture *received)
{
    const char *path = inspection->options->picture;
    ew__screen screen = {.shown = received};
    ew_error error;

    if (path && !has_colour && !received) {
        ew_sim_fail(inspection->sim, EW_ERR_ARGUMENT,
                    "--picture needs --rules vga and colour: signals for R, G and B, or for RGB; "
                    "or --rules ntsc or pal, and composite video for CSYNC");
    } else if (path) {
        if (ew_picture_format_of(path, &screen.format, &error) == EW_OK)
            screen.stream = ew__outputs_add(inspection->outputs, path, &error);
        if (!screen.stream)
            ew__inspection_accept(inspection, error.status, &error);
    }
    if (has_colour && (path || ew__outputs_have_html(inspection->outputs)))
        screen.shown = screen.wanted = ew_alloc(inspection->sim, sizeof *screen.wanted);
    return screen;
}

void ew__screen_save(ew__inspection *inspection, const ew__screen *screen)
{
    ew_error error;

    if (!screen->shown || !ew__inspection_ok(inspection))
        return;
    if (ew__outputs_have_html(inspection->outputs))
        ew_picture_attach(inspection->sim, screen->shown);
    if (screen->stream && !screen->shown->pixels)
        ew_sim_fail(inspection->sim, EW_ERR_STATE,
                    "--picture: a monitor would show nothing, as HSYNC or VSYNC never pulses");
    else if (screen->stream)
        ew__inspection_accept(
            inspection, ew_picture_write(screen->shown, screen->format, screen->stream, &error),
            &error);
}
