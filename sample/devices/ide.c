/* IDE disks: two channels of two disks each, read a sector at a time. */
#include "devices/ide.h"
#include <debug.h>
#include "devices/block.h"
#include "threads/interrupt.h"
#include "threads/io.h"
#include "threads/synch.h"

#define DISK_COUNT 4
#define FIRST_IRQ 14
#define PORT(disk, offset) (((disk) < 2 ? 0x1f0 : 0x170) + (offset))

/* Offsets of a channel's registers. */
enum { DATA, ERROR, COUNT, LBA_LOW, LBA_MID, LBA_HIGH, DEVICE, STATUS, COMMAND = STATUS };
#define CONTROL 0x206

#define DEVICE_LBA 0xe0
#define STATUS_ERR 0x01
#define STATUS_DRQ 0x08
#define STATUS_DRDY 0x40
#define STATUS_BSY 0x80
#define NO_CHANNEL 0xff
#define CONTROL_NO_INTERRUPTS 0x02

#define READ_SECTORS 0x20
#define WRITE_SECTORS 0x30
#define IDENTIFY_DEVICE 0xec

/* One request at a time, for all disks. */
static struct lock ide_lock = LOCK_INITIALIZER(ide_lock);
static struct semaphore request_done;
static bool request_pending;

static void ide_interrupt(struct intr_frame *f UNUSED)
{
    if (request_pending)
        sema_up(&request_done);
    request_pending = false;
}

/* Reading the status also tells the disk that we saw its interrupt. */
static uint8_t settled_status(int disk)
{
    uint8_t status;
    do
        status = inb(PORT(disk, STATUS));
    while (status != NO_CHANNEL && (status & STATUS_BSY));
    return status == NO_CHANNEL ? 0 : status;
}

static void select_disk(int disk, uint32_t sector)
{
    outb(PORT(disk, DEVICE), DEVICE_LBA | (disk % 2) << 4 | sector >> 24);
}

static bool is_present(int disk)
{
    static uint8_t identity[BLOCK_SECTOR_SIZE];

    select_disk(disk, 0);
    if (!(settled_status(disk) & STATUS_DRDY))
        return false;
    outb(PORT(disk, CONTROL), CONTROL_NO_INTERRUPTS);
    outb(PORT(disk, COMMAND), IDENTIFY_DEVICE);
    bool answers = (settled_status(disk) & (STATUS_DRQ | STATUS_ERR)) == STATUS_DRQ;
    if (answers)
        insw(PORT(disk, DATA), identity, BLOCK_SECTOR_SIZE / 2);
    outb(PORT(disk, CONTROL), 0);
    return answers;
}

void ide_init(void)
{
    sema_init(&request_done, 0);
    intr_on_irq(FIRST_IRQ, ide_interrupt);
    intr_on_irq(FIRST_IRQ + 1, ide_interrupt);
    for (int disk = 0; disk < DISK_COUNT; disk++)
        if (is_present(disk))
            block_find_partitions(disk);
}

static void start_request(int disk, uint32_t sector, uint8_t command)
{
    select_disk(disk, sector);
    settled_status(disk);
    outb(PORT(disk, COUNT), 1);
    outb(PORT(disk, LBA_LOW), sector);
    outb(PORT(disk, LBA_MID), sector >> 8);
    outb(PORT(disk, LBA_HIGH), sector >> 16);
    request_pending = true;
    outb(PORT(disk, COMMAND), command);
}

static void expect_success(int disk, uint32_t sector)
{
    if (settled_status(disk) & STATUS_ERR)
        PANIC("hd%c refuses sector %u", 'a' + disk, sector);
}

void ide_read(int disk, uint32_t sector, void *buffer)
{
    lock_acquire(&ide_lock);
    start_request(disk, sector, READ_SECTORS);
    sema_down(&request_done);
    expect_success(disk, sector);
    insw(PORT(disk, DATA), buffer, BLOCK_SECTOR_SIZE / 2);
    lock_release(&ide_lock);
}

void ide_write(int disk, uint32_t sector, const void *buffer)
{
    lock_acquire(&ide_lock);
    start_request(disk, sector, WRITE_SECTORS);
    expect_success(disk, sector);
    outsw(PORT(disk, DATA), buffer, BLOCK_SECTOR_SIZE / 2);
    sema_down(&request_done);
    expect_success(disk, sector);
    lock_release(&ide_lock);
}
