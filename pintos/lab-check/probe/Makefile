# The lab check's probe. `npm run build:guests` rebuilds the committed file.
export PWD := $(CURDIR)

probe: probe.c probe.lds
	gcc -m32 -march=i686 -O0 -g -Wall -Wextra -ffreestanding -fno-pic -fno-stack-protector \
	    -fcf-protection=none "-fdebug-prefix-map=$(CURDIR)=/pintos-lab/probe" -c probe.c
	ld -melf_i386 -z noseparate-code -z max-page-size=4096 --build-id=none -T probe.lds -o $@ probe.o
