/* The text screen: memory in which each cell is a character and its colour. */
#include "devices/vga.h"
#include <string.h>
#include "threads/vaddr.h"

#define COLUMNS 80
#define ROWS 25
#define GREY_ON_BLACK 0x0700

static uint16_t (*const screen)[COLUMNS] = ptov(0xb8000);
static int row, column;

static void clear_row(int y)
{
    for (int x = 0; x < COLUMNS; x++)
        screen[y][x] = GREY_ON_BLACK | ' ';
}

void vga_init(void)
{
    for (int y = 0; y < ROWS; y++)
        clear_row(y);
}

void vga_putc(char c)
{
    if (c >= ' ')
        screen[row][column++] = GREY_ON_BLACK | c;
    if (c != '\n' && column < COLUMNS)
        return;

    column = 0;
    if (row < ROWS - 1) {
        row++;
    } else {
        memcpy(screen[0], screen[1], (ROWS - 1) * sizeof *screen);
        clear_row(row);
    }
}
