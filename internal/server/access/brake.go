package access

import (
	"context"
	"net/netip"
	"sync"
	"time"
)

const (
	firstDelay   = 100 * time.Millisecond // after one failure; each further one doubles it
	longestDelay = 5 * time.Second
	longestWait  = 10 * time.Second // for a client's turn
	forgetAfter  = 15 * time.Minute
	maxClients   = 10000
)

// A brake slows the guessing of passwords. Each client has one tried at a time, and
// must pause after a wrong one. It knows nothing of names, so none can be locked out.
type brake struct {
	mu      sync.Mutex
	clients map[netip.Prefix]*client
}

type client struct {
	lastSeen time.Time // guarded by the brake's lock

	turn   chan struct{} // holds a value during an attempt, and guards the rest
	delay  time.Duration
	failed time.Time
}

// clientAt returns the record of an address. Whoever has one IPv6 address has its whole network.
func (b *brake) clientAt(address netip.Addr) *client {
	network, _ := address.Prefix(min(address.BitLen(), 64))
	b.mu.Lock()
	defer b.mu.Unlock()
	c := b.clients[network]
	if c == nil {
		b.makeRoom()
		c = &client{turn: make(chan struct{}, 1)}
		b.clients[network] = c
	}
	c.lastSeen = time.Now()
	return c
}

// makeRoom forgets the client that has been away longest, if there are too many.
func (b *brake) makeRoom() {
	if len(b.clients) < maxClients {
		return
	}
	var oldest netip.Prefix
	var oldestSeen time.Time
	for network, c := range b.clients {
		if oldestSeen.IsZero() || c.lastSeen.Before(oldestSeen) {
			oldest, oldestSeen = network, c.lastSeen
		}
	}
	delete(b.clients, oldest)
}

// try runs an attempt when it is the client's turn, and reports whether that came. A
// right password waits as a wrong one does, or not being answered would tell them apart.
func (b *brake) try(ctx context.Context, address netip.Addr, attempt func() (succeeded bool)) bool {
	ctx, cancel := context.WithTimeout(ctx, longestWait)
	defer cancel()
	c := b.clientAt(address)
	select {
	case c.turn <- struct{}{}:
		defer func() { <-c.turn }()
	case <-ctx.Done():
		return false
	}
	select {
	case <-time.After(time.Until(c.failed.Add(c.delay))):
	case <-ctx.Done():
		return false
	}
	if attempt() {
		return true
	}
	if time.Since(c.failed) > forgetAfter {
		c.delay = 0
	}
	c.delay, c.failed = min(max(2*c.delay, firstDelay), longestDelay), time.Now()
	return true
}
