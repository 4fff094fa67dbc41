#pragma once

#define DIV_ROUND_UP(value, unit) (((value) + (unit) - 1) / (unit))
#define ROUND_UP(value, unit) (DIV_ROUND_UP(value, unit) * (unit))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
