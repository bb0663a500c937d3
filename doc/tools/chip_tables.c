/* Prints one of a chip's tables as Markdown, for scripts/diagrams to put in the chip's page. */
#include "models/chip/number.h"

#include <edgewise/models.h>
#include <stdio.h>
#include <string.h>

static const char *pin_kind(const ew_pin *pin)
{
    if (pin->flags & EW_PIN_NO_SIGNAL)
        return "";
    if (pin->direction == EW_OUT)
        return pin->flags & EW_PIN_ASSUMED ? "out, assumed edges" : "out";
    if (pin->pull != EW_NO_PULL)
        return pin->pull == EW_PULL_UP ? "in, pull-up" : "in, pull-down";
    return pin->flags & EW_PIN_VOLTS ? "in, volts" : "in";
}

static ew_status print_pins(const ew_chip_type *type)
{
    puts("| Pin | Name | Kind | Function |\n|--:|---|---|---|");
    for (const ew_pin *pin = type->pins; pin < type->pins + type->pin_count; pin++) {
        printf("| %u | `%s` | %s | %s |\n", pin->number, pin->name, pin_kind(pin),
               pin->description);
    }
    return EW_OK;
}

static ew_status print_figures(const ew_chip_type *type)
{
    puts("| Figure | NTSC | PAL | Origin | Note |\n|---|--:|--:|---|---|");
    for (const ew_figure *row = type->figures; row < type->figures + type->figure_count; row++) {
        printf("| `%s` | %s | %s | %s | %s |\n", row->name,
               ew__format_quantity(row->value[EW_NTSC], row->unit).text,
               ew__format_quantity(row->value[EW_PAL], row->unit).text, ew_origin_text(row->origin),
               row->note);
    }
    return EW_OK;
}

/* From a chip that has been made, which also has the rules that follow from its pins. */
static ew_status print_rules(const ew_chip_type *type)
{
    ew_sim *sim = ew_sim_new(NULL);

    ew_chip_new(ew_top(sim), type, NULL, NULL);

    ew_status status = ew_sim_status(sim);

    puts("| Rule | Severity | Origin | What must hold |\n|---|---|---|---|");
    for (size_t i = 0; status == EW_OK && i < ew_rule_count(sim); i++) {
        const ew_rule_info *rule = ew_rule_get_info(ew_rule_at(sim, i));

        printf("| `%s` | %s | %s | %s |\n", rule->id, ew_severity_text(rule->severity),
               ew_origin_text(rule->origin), rule->summary);
    }
    ew_sim_free(sim);
    return status;
}

static ew_status print_assumed_pins(const ew_chip_type *type)
{
    for (const ew_pin *pin = type->pins; pin < type->pins + type->pin_count; pin++) {
        if (pin->flags & EW_PIN_ASSUMED)
            puts(pin->name);
    }
    return EW_OK;
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        ew_status (*print)(const ew_chip_type *type);
    } tables[] = {{"pins", print_pins},
                  {"figures", print_figures},
                  {"rules", print_rules},
                  {"assumed", print_assumed_pins}};
    const ew_chip_type *type = argc == 3 ? ew_chip_type_find(argv[1]) : NULL;

    for (size_t i = 0; type && i < EW_COUNT(tables); i++) {
        if (strcmp(argv[2], tables[i].name) == 0)
            return tables[i].print(type) == EW_OK ? 0 : 2;
    }
    fputs("usage: chip_tables CHIP pins|figures|rules|assumed\n", stderr);
    return 2;
}
