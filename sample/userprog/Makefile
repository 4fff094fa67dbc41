include ../Makefile.kernel
