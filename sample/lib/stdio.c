/* Formatted output, for the kernel and for user programs. */
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

/* Collects text. When it is full it goes to the console, or is cut off. */
struct sink {
    char *buffer;
    size_t capacity, used;
    bool to_console;
    int total;
};

/* What stands between a % and its letter. */
struct style {
    bool left, zeros, prefix;
    int width, precision, longs;
};

static void emit(struct sink *sink, char c)
{
    if (sink->used == sink->capacity && sink->to_console) {
        putbuf(sink->buffer, sink->used);
        sink->used = 0;
    }
    if (sink->used < sink->capacity)
        sink->buffer[sink->used++] = c;
    sink->total++;
}

static void emit_field(struct sink *sink, const struct style *style, const char *prefix,
                       const char *text, int length)
{
    int padding = style->width - (int) strlen(prefix) - length;

    while (!style->left && !style->zeros && padding-- > 0)
        emit(sink, ' ');
    while (*prefix != '\0')
        emit(sink, *prefix++);
    while (!style->left && padding-- > 0)
        emit(sink, '0');
    while (length-- > 0)
        emit(sink, *text++);
    while (padding-- > 0)
        emit(sink, ' ');
}

/* Returns the remainder. C's own 64-bit division needs a library that we lack. */
static unsigned divide(uint64_t *value, unsigned base)
{
    uint32_t high = *value >> 32, low = *value, remainder = high % base;
    asm("divl %2" : "+a"(low), "+d"(remainder) : "rm"(base));
    *value = (uint64_t) (high / base) << 32 | low;
    return remainder;
}

static void emit_number(struct sink *sink, const struct style *style, const char *prefix,
                        uint64_t value, unsigned base)
{
    char digits[22];
    size_t first = sizeof digits;
    do
        digits[--first] = "0123456789abcdef"[divide(&value, base)];
    while (value != 0);
    emit_field(sink, style, prefix, digits + first, sizeof digits - first);
}

static int parse_count(const char **format, va_list *args)
{
    int count = 0;
    if (**format == '*') {
        ++*format;
        return va_arg(*args, int);
    }
    while (**format >= '0' && **format <= '9')
        count = count * 10 + *(*format)++ - '0';
    return count;
}

static struct style parse_style(const char **format, va_list *args)
{
    struct style style = {.precision = INT32_MAX};

    for (; **format == '-' || **format == '0' || **format == '#'; ++*format) {
        style.left |= **format == '-';
        style.zeros |= **format == '0';
        style.prefix |= **format == '#';
    }
    style.width = parse_count(format, args);
    if (**format == '.') {
        ++*format;
        style.precision = parse_count(format, args);
    }
    for (; **format == 'l' || **format == 'z'; ++*format)
        style.longs++;
    return style;
}

static void emit_value(struct sink *sink, const struct style *style, char letter, va_list *args)
{
    if (letter == 'd' || letter == 'i') {
        int64_t value = style->longs == 2 ? va_arg(*args, int64_t) : va_arg(*args, int);
        emit_number(sink, style, value < 0 ? "-" : "", value < 0 ? -value : value, 10);
    } else if (strchr("uoxp", letter) != NULL) {
        uint64_t value = style->longs == 2 ? va_arg(*args, uint64_t) : va_arg(*args, unsigned);
        bool prefixed = letter == 'p' || (letter == 'x' && style->prefix);
        emit_number(sink, style, prefixed ? "0x" : "", value,
                    letter == 'u' ? 10 : letter == 'o' ? 8 : 16);
    } else if (letter == 's') {
        const char *text = va_arg(*args, const char *);
        int length = 0;
        while (length < style->precision && text[length] != '\0')
            length++;
        emit_field(sink, style, "", text, length);
    } else {
        char c = letter == 'c' ? va_arg(*args, int) : letter;
        emit_field(sink, style, "", &c, 1);
    }
}

static void emit_formatted(struct sink *sink, const char *format, va_list args)
{
    while (*format != '\0') {
        char c = *format++;
        if (c != '%') {
            emit(sink, c);
            continue;
        }
        struct style style = parse_style(&format, &args);
        if (*format != '\0')
            emit_value(sink, &style, *format++, &args);
    }
}

int vprintf(const char *format, va_list args)
{
    char buffer[96];
    struct sink sink = {.buffer = buffer, .capacity = sizeof buffer, .to_console = true};
    emit_formatted(&sink, format, args);
    putbuf(buffer, sink.used);
    return sink.total;
}

int printf(const char *format, ...)
{
    va_list args;
    va_start(args, format);
    int total = vprintf(format, args);
    va_end(args);
    return total;
}

int snprintf(char *buffer, size_t size, const char *format, ...)
{
    struct sink sink = {.buffer = buffer, .capacity = size > 0 ? size - 1 : 0};
    va_list args;
    va_start(args, format);
    emit_formatted(&sink, format, args);
    va_end(args);
    if (size > 0)
        buffer[sink.used] = '\0';
    return sink.total;
}
