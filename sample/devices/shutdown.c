/* Ends the run. The file system keeps nothing back, so there is nothing to flush. */
#include "devices/shutdown.h"
#include <stdio.h>
#include "devices/timer.h"
#include "threads/io.h"

#define ACPI_CONTROL 0x604
#define OLD_ACPI_CONTROL 0xb004
#define ACPI_POWER_OFF 0x2000
#define BOCHS_SHUTDOWN 0x8900
#define KEYBOARD_COMMAND 0x64
#define PULSE_RESET 0xfe

static void NO_RETURN freeze(void)
{
    for (;;)
        asm volatile("cli; hlt");
}

void shutdown_power_off(void)
{
    printf("Timer: %lld ticks\n", timer_ticks());
    printf("Powering off...\n");

    /* Each emulator has its own switch, so try them all. */
    outw(OLD_ACPI_CONTROL, ACPI_POWER_OFF);
    outw(ACPI_CONTROL, ACPI_POWER_OFF);
    for (const char *letter = "Shutdown"; *letter != '\0'; letter++)
        outb(BOCHS_SHUTDOWN, *letter);
    freeze();
}

void shutdown_reboot(void)
{
    printf("Rebooting...\n");
    outb(KEYBOARD_COMMAND, PULSE_RESET);
    freeze();
}
