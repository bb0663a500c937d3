/* Reading a condition into postfix steps, and working it out. */
#include "testbenches/runner/sdf/condition.h"

#include <string.h>

enum { DEEPEST = 64 };

/* The steps that are not binary operators. */
enum { PIN = 'p', ZERO = '0', ONE = '1', UNKNOWN = 'x', NOT = '!', CHOOSE = '?' };

typedef struct binary {
    const char *symbol;
    int precedence;
    char step;
    const char *results; /* for each pair of 0, 1 and X: 00, 01, 0X, 10 and so on */
} binary;

/* A symbol comes before any that it begins with. */
static const binary binaries[] = {
    {"&&", 2, 'A', "00001x0xx"},  {"||", 1, 'O', "01x111x1x"}, {"===", 6, 'S', "100010001"},
    {"!==", 6, 'D', "011101110"}, {"==", 6, 'E', "10x01xxxx"}, {"!=", 6, 'N', "01x10xxxx"},
    {"^~", 4, 'Q', "10x01xxxx"},  {"~^", 4, 'Q', "10x01xxxx"}, {"<=", 7, 'l', "11x01xxxx"},
    {">=", 7, 'g', "10x11xxxx"},  {"<", 7, 'L', "01x00xxxx"},  {">", 7, 'G', "00x10xxxx"},
    {"&", 5, 'A', "00001x0xx"},   {"|", 3, 'O', "01x111x1x"},  {"^", 4, 'X', "01x10xxxx"},
};

typedef struct reader {
    ew__sdf_text *text;
    ew__sdf_draft *draft;
    int depth;
    ew__sdf_word word;
} reader;

void ew__sdf_draft_clear(ew__sdf_draft *draft)
{
    draft->steps.size = draft->pins.size = draft->wording.size = draft->pin_count = 0;
    draft->steps.text[0] = draft->pins.text[0] = draft->wording.text[0] = '\0';
}

static void append(ew__sdf_text *text, ew__sdf_word *word, const char *bytes, size_t size,
                   size_t most)
{
    if (word->size + size > most) {
        ew__sdf_fail(text, EW_ERR_LIMIT, "a condition is past the limit of %d terms or %d bytes",
                     EW__SDF_MOST_STEPS, EW__SDF_LONGEST_NAME);
        return;
    }
    memcpy(word->text + word->size, bytes, size);
    word->size += size;
    word->text[word->size] = '\0';
}

static void add_step(reader *self, char step)
{
    append(self->text, &self->draft->steps, &step, 1, EW__SDF_MOST_STEPS);
}

static void say(reader *self, const char *words)
{
    append(self->text, &self->draft->wording, words, strlen(words), EW__SDF_LONGEST_NAME);
}

static bool take(reader *self, const char *symbol)
{
    if (!ew__sdf_take(self->text, symbol))
        return false;
    say(self, symbol);
    return true;
}

/* 0, 1, 'b0, 1'b1, 1'bx and the like. */
static void add_constant(reader *self)
{
    const char *digit = self->word.text;
    const char *base = digit + (digit[0] == '1');

    if (base[0] == '\'' && base[1] && strchr("bBdDhH", base[1]))
        digit = base + 2;
    if (strlen(digit) != 1 || !strchr("01xXzZ", *digit))
        ew__sdf_fail(self->text, EW_ERR_FORMAT,
                     "a condition compares single bits, such as 1'b0, not '%.40s'",
                     self->word.text);
    add_step(self, ew__is_digit(*digit) ? *digit : (char)UNKNOWN);
}

static void read_term(reader *self)
{
    char first = ew__sdf_peek(self->text);

    ew__sdf_read_word(self->text, "!~&|^=<>?:+-*%{},", &self->word);
    if (!self->word.size) {
        ew__sdf_expected(self->text, "a pin or a bit in the condition");
        return;
    }
    say(self, self->word.text);
    if (first == '\'' || ew__is_digit(first)) {
        add_constant(self);
        return;
    }
    add_step(self, PIN);
    append(self->text, &self->draft->pins, self->word.text, self->word.size + 1,
           EW__SDF_LONGEST_NAME);
    self->draft->pin_count++;
}

static void read_expression(reader *self);

static bool descend(reader *self)
{
    if (++self->depth > DEEPEST)
        ew__sdf_fail(self->text, EW_ERR_LIMIT, "a condition is nested past the limit of %d",
                     DEEPEST);
    return self->depth <= DEEPEST;
}

/* A reduction of one bit is that bit. */
static void read_operand(reader *self)
{
    bool inverted = false;

    for (;;) {
        if (take(self, "!") || take(self, "~"))
            inverted = !inverted;
        else if (!take(self, "&") && !take(self, "|") && !take(self, "^"))
            break;
    }
    if (take(self, "(")) {
        read_expression(self);
        ew__sdf_need(self->text, ")");
        say(self, ")");
    } else {
        read_term(self);
    }
    if (inverted)
        add_step(self, NOT);
}

static const binary *next_binary(reader *self)
{
    char first = ew__sdf_peek(self->text);

    for (const binary *each = binaries; each < binaries + EW_COUNT(binaries); each++) {
        if (first == each->symbol[0] &&
            strncmp(self->text->at, each->symbol, strlen(each->symbol)) == 0)
            return each;
    }
    if (first && strchr("+-*/%=", first))
        ew__sdf_fail(self->text, EW_ERR_FORMAT,
                     "a condition may have logic and comparisons, but not '%c'", first);
    return NULL;
}

static void read_binary(reader *self, int least_precedence)
{
    read_operand(self);
    for (const binary *next; (next = next_binary(self)) && next->precedence >= least_precedence;) {
        say(self, " ");
        take(self, next->symbol);
        say(self, " ");
        read_binary(self, next->precedence + 1);
        add_step(self, next->step);
    }
}

static void read_expression(reader *self)
{
    if (!descend(self))
        return;
    read_binary(self, 0);
    if (ew__sdf_take(self->text, "?")) {
        say(self, " ? ");
        read_expression(self);
        ew__sdf_need(self->text, ":");
        say(self, " : ");
        read_expression(self);
        add_step(self, CHOOSE);
    }
    self->depth--;
}

void ew__sdf_read_condition(ew__sdf_text *text, ew__sdf_draft *draft)
{
    reader self;

    self.text = text;
    self.draft = draft;
    self.depth = 0;
    if (ew__sdf_peek(text) == '"')
        ew__sdf_read_string(text, &self.word);
    read_expression(&self);
}

void ew__sdf_draft_join(ew__sdf_text *text, ew__sdf_draft *draft, const ew__sdf_draft *other)
{
    bool both = draft->steps.size && other->steps.size;

    append(text, &draft->steps, other->steps.text, other->steps.size, EW__SDF_MOST_STEPS);
    append(text, &draft->pins, other->pins.text, other->pins.size, EW__SDF_LONGEST_NAME);
    draft->pin_count += other->pin_count;
    if (both) {
        append(text, &draft->steps, &binaries[0].step, 1, EW__SDF_MOST_STEPS);
        append(text, &draft->wording, " and ", strlen(" and "), EW__SDF_LONGEST_NAME);
    }
    append(text, &draft->wording, other->wording.text, other->wording.size, EW__SDF_LONGEST_NAME);
}

static size_t rank(char value)
{
    return value == UNKNOWN ? 2 : (size_t)(value - ZERO);
}

static char combine(char step, char left, char right)
{
    const binary *found = binaries;

    while (found->step != step)
        found++;
    return found->results[3 * rank(left) + rank(right)];
}

static char choose(char selector, char if_true, char if_false)
{
    if (selector == UNKNOWN)
        return if_true == if_false ? if_true : (char)UNKNOWN;
    return selector == ONE ? if_true : if_false;
}

bool ew__sdf_holds(const ew__sdf_condition *condition, const ew_logic *values)
{
    char stack[EW__SDF_MOST_STEPS + 3] = {ONE, ONE, ONE};
    char *top = stack + 2;

    for (const char *step = condition->steps; *step; step++) {
        if (*step == PIN) {
            *++top = "01xx"[*values++];
        } else if (*step == ZERO || *step == ONE || *step == UNKNOWN) {
            *++top = *step;
        } else if (*step == NOT) {
            *top = "10x"[rank(*top)];
        } else if (*step == CHOOSE) {
            top -= 2;
            *top = choose(top[0], top[1], top[2]);
        } else {
            top--;
            *top = combine(*step, top[0], top[1]);
        }
    }
    return *top == ONE || (*top == UNKNOWN && strpbrk(condition->steps, "EN"));
}
