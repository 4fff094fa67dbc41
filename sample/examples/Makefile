SRCDIR = ..

# To add a program, name it in PROGS and give it a NAME_SRC line.
PROGS = cat child echo fault files halt hello nap parent spin tour values

cat_SRC = cat.c
child_SRC = child.c
echo_SRC = echo.c
fault_SRC = fault.c
files_SRC = files.c
halt_SRC = halt.c
hello_SRC = hello.c
nap_SRC = nap.c
parent_SRC = parent.c
spin_SRC = spin.c
tour_SRC = tour.c
values_SRC = values.c

all: $(PROGS)

include $(SRCDIR)/Make.config
include $(SRCDIR)/Makefile.userprog

# Unoptimised, so that the debugger can show every variable.
values.o: CFLAGS += -O0

clean:
	rm -rf $(PROGS) *.o *.d libc.a lib

.PHONY: all clean
