#pragma once

void vga_init(void);
void vga_putc(char c);
