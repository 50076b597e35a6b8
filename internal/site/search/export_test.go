package search

import (
	"testing"

	"github.com/pds3stac/pds3stac/internal/site/sitefile"
)

// Engine is a script that gives the tests' own scripts window.engine.
func Engine() string { return string(sitefile.Bundle(scripts, "window.engine = { find, readQuery };")) }

// UseSmallShards makes a few hundred products fill many shards.
func UseSmallShards(t testing.TB) {
	usual := []layout{byTime, byPlace, ofCards}
	byTime.shardSize, byPlace.shardSize, ofCards.shardSize = 1000, 400, 2000
	t.Cleanup(func() { byTime, byPlace, ofCards = usual[0], usual[1], usual[2] })
}

// UseShardsOfOneRow gives each product a shard by time of its own.
func UseShardsOfOneRow(t testing.TB) {
	usual := byTime
	byTime.shardSize = 2
	t.Cleanup(func() { byTime = usual })
}

// HoldInMemory sets how many bytes of its rows an index keeps out of its file.
func (ix *Index) HoldInMemory(limit int) { ix.spool.limit = limit }
