#include <stdlib.h>

unsigned parse_unsigned(const char *text, unsigned base)
{
    unsigned value = 0;
    for (; (unsigned) (*text - '0') < base; text++)
        value = value * base + (*text - '0');
    return value;
}

int atoi(const char *text)
{
    return text[0] == '-' ? -parse_unsigned(text + 1, 10) : parse_unsigned(text, 10);
}
