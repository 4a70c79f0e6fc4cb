# `make test`, with the installed spwsim.pc on PKG_CONFIG_PATH.
OUT ?= .
CFLAGS += -std=c99 -Wall -Wextra -Werror -pedantic -I../../rtl/host/sw

test: $(OUT)/test_driver
	$<

$(OUT)/test_driver: test_driver.c ring_driver.c ring_driver.h
	$(CC) $(CFLAGS) -o $@ $(filter %.c,$^) $$(pkg-config --cflags --libs spwsim)

.PHONY: test
