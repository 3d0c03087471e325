# Installing and packaging. Included by the Makefile.

PREFIX ?= /usr/local
VENDOR ?= /opt/DSI
version := $(shell sed -nE 's/.* version = "(.*)";/\1/p' inc/sccp/version.hpp)
root = $(DESTDIR)$(PREFIX)
vendor_root = $(DESTDIR)$(VENDOR)
binaries := $(addprefix $(BUILD)/bin/,$(programs) $(examples))
# Writes standard input to a file, with its folders.
put = install -D -m 644 /dev/stdin
fill = sed 's|@PREFIX@|$(PREFIX)|g; s|@VERSION@|$(version)|g'

.PHONY: install install-vendor deb
install: all
	install -D -t '$(root)/bin' $(binaries)
	install -D -m 644 -t '$(root)/lib' $(libraries)
	cp -P $(libraries:.1=) '$(root)/lib/'
	mkdir -p '$(root)/include/gct' && cp -R inc/. '$(root)/include/gct/'
	install -D -m 644 -t '$(root)/share/doc/open-sccp' README.md CONTRIBUTING.md
	install -D -m 644 -t '$(root)/share/doc/open-sccp/docs' docs/*.md
	install -D -m 644 -t '$(root)/share/open-sccp/examples' tools/examples/*
	cp -R cfg '$(root)/share/open-sccp/'
	$(fill) tools/setup/gctlib.pc.in | $(put) '$(root)/lib/pkgconfig/gctlib.pc'
	$(fill) tools/setup/open-sccp.pc.in | $(put) '$(root)/lib/pkgconfig/open-sccp.pc'
	$(fill) tools/setup/gctload.service.in | $(put) '$(root)/lib/systemd/system/gctload.service'
	echo 'u sccp - "SCCP"' | $(put) '$(root)/lib/sysusers.d/open-sccp.conf'
	$(BUILD)/bin/sccpctl completion | $(put) '$(root)/share/bash-completion/completions/sccpctl'
	for name in $(programs); do tools/setup/manual-page $(BUILD)/bin/$$name >$(BUILD)/page && \
	    $(put) '$(root)/share/man/man1/'$$name.1 <$(BUILD)/page || exit; done

# The programs find the library through ../lib. Scripts start them from the top, some by older names.
install-vendor: all
	install -D -t '$(vendor_root)/HSTBIN' $(addprefix $(BUILD)/bin/,$(programs))
	install -D -m 644 -t '$(vendor_root)/64' $(library)
	install -D -m 644 -t '$(vendor_root)/INC' inc/*.h
	cd '$(vendor_root)' && ln -sf libgctlib.so.1 64/libgctlib.so && ln -sfT 64 lib && \
	    ln -sf $(addprefix HSTBIN/,$(programs)) . && ln -sf tim tim_lnx && ln -sf tick tick_lnx && \
	    ln -sf sccp sccp_lnx && ln -sf sccp sccp_lnx6

deb:
	$(call setup,build deb)
	@rm -rf $(BUILD)/deb
	@$(MAKE) -s $(jobs) install PREFIX=/usr DESTDIR=$(BUILD)/deb
	@tools/setup/build-deb $(BUILD)/deb $(version) $(BUILD)
