package access

import (
	"fmt"
	"net/http"
	"net/netip"
	"slices"
	"strings"
)

// Proxies are the networks whose word is taken on who a client is, and how it connected.
type Proxies []netip.Prefix

// ParseProxies reads IP addresses, and networks such as 10.0.0.0/24.
func ParseProxies(texts []string) (proxies Proxies, err error) {
	for _, text := range texts {
		network, err := netip.ParsePrefix(text)
		if address, addressErr := netip.ParseAddr(text); addressErr == nil {
			network, err = address.Unmap().Prefix(address.Unmap().BitLen())
		}
		if err != nil {
			return nil, fmt.Errorf("%q is not an IP address, or a network such as 10.0.0.0/24", text)
		}
		proxies = append(proxies, network)
	}
	return proxies, nil
}

func (p Proxies) contain(address netip.Addr) bool {
	return slices.ContainsFunc(p, func(network netip.Prefix) bool { return network.Contains(address) })
}

// A peer is the far end of a request.
type peer struct {
	address netip.Addr
	isSafe  bool // Nobody else can read what it sends.
	isHTTPS bool
}

func (p Proxies) peerOf(r *http.Request) peer {
	near := parseAddress(r.RemoteAddr)
	found := peer{address: near, isSafe: r.TLS != nil, isHTTPS: r.TLS != nil}
	if near.IsLoopback() || p.contain(near) {
		schemes := listed(r, "X-Forwarded-Proto")
		found.isSafe = !slices.ContainsFunc(schemes, func(s string) bool { return !strings.EqualFold(s, "https") })
		found.isHTTPS = found.isSafe && (found.isHTTPS || schemes != nil)
	}
	// Each proxy adds the address that it heard from. Whatever comes before a client's own is its invention.
	for _, hop := range slices.Backward(listed(r, "X-Forwarded-For")) {
		if !p.contain(found.address) {
			break
		}
		found.address = parseAddress(hop)
	}
	return found
}

// parseAddress takes an address with or without a port. It returns the zero address for anything else.
func parseAddress(text string) netip.Addr {
	address, err := netip.ParseAddr(text)
	if err != nil {
		withPort, _ := netip.ParseAddrPort(text)
		address = withPort.Addr()
	}
	return address.Unmap().WithZone("")
}

// listed returns the members of a header that holds a list.
func listed(r *http.Request, header string) (members []string) {
	for _, value := range r.Header.Values(header) {
		for member := range strings.SplitSeq(value, ",") {
			members = append(members, strings.TrimSpace(member))
		}
	}
	return members
}
