# Builds the kernel and the example programs.
all clean:
	$(MAKE) -C userprog $@
	$(MAKE) -C examples $@

check:
	$(MAKE) -C userprog $@

.PHONY: all clean check
