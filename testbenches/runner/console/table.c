/* Lays out a table as text. */
#include "testbenches/runner/console/table.h"

#include <string.h>

enum { MOST_COLUMNS = 16, PAGE_WIDTH = 100, LEAST_WRAP = 36, GAP = 2 };

void ew__table_add(ew__table *table, const char *const *row)
{
    if (!ew_reserve(table->sim, (void *)&table->cells, &table->capacity,
                    table->count + table->columns, sizeof(char *)))
        return;
    for (size_t i = 0; i < table->columns; i++)
        table->cells[table->count++] = row[i] ? row[i] : "";
}

static int width_of(const char *text, size_t bytes)
{
    int width = 0;

    for (size_t i = 0; i < bytes; i++)
        width += (text[i] & 0xc0) != 0x80;
    return width;
}

static void print_wrapped(const char *text, int blanks, int margin, FILE *stream)
{
    int room = PAGE_WIDTH - margin > LEAST_WRAP ? PAGE_WIDTH - margin : LEAST_WRAP;

    for (int used = 0; *text; text += strspn(text, " ")) {
        size_t length = strcspn(text, " ");
        int width = width_of(text, length);

        if (used && used + width > room) {
            fputc('\n', stream);
            blanks = margin;
            used = 0;
        }
        fprintf(stream, "%*s%.*s", blanks, "", (int)length, text);
        blanks = 1;
        used += width + 1;
        text += length;
    }
    fputc('\n', stream);
}

static void print_row(const ew__table *table, const char *const *row, const int *widths,
                      FILE *stream)
{
    int margin = GAP;
    int printed = 0;

    for (size_t i = 0; i + 1 < table->columns; i++) {
        if (widths[i] && *row[i]) {
            fprintf(stream, "%*s%s", margin - printed, "", row[i]);
            printed = margin + width_of(row[i], strlen(row[i]));
        }
        margin += widths[i] ? widths[i] + GAP : 0;
    }
    print_wrapped(row[table->columns - 1], margin - printed, margin, stream);
}

void ew__table_print(const ew__table *table, FILE *stream)
{
    int widths[MOST_COLUMNS] = {0};

    if (!table->count)
        return;
    for (size_t i = 0; i < table->count; i++) {
        size_t column = i % table->columns;
        int width = width_of(table->cells[i], strlen(table->cells[i]));

        if (width && table->heads && width < (int)strlen(table->heads[column]))
            width = (int)strlen(table->heads[column]);
        widths[column] = width > widths[column] ? width : widths[column];
    }
    fprintf(stream, "\n%s\n", table->title);
    if (table->heads)
        print_row(table, table->heads, widths, stream);
    for (size_t i = 0; i < table->count; i += table->columns)
        print_row(table, table->cells + i, widths, stream);
}
