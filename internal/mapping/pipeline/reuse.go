package pipeline

import (
	"github.com/pds3stac/pds3stac/internal/archive/inventory"
	"github.com/pds3stac/pds3stac/internal/archive/volume"
	"github.com/pds3stac/pds3stac/internal/base/codec"
	"github.com/pds3stac/pds3stac/internal/mapping/mapper"
)

// A note is what a reading remembers of a product whose item was accepted.
type note struct {
	trace    mapper.Trace
	offered  inventory.Product
	dataSet  string
	consumer []byte // the consumer's own note
}

func (n *note) carry(c *codec.Codec) {
	n.trace.Carry(c)
	c.Texts(&n.offered.Path, &n.offered.Collection, &n.offered.ID, &n.dataSet)
	c.Bytes(&n.consumer)
}

// remember wraps the note that the consumer has left on a product, if it has left one.
func remember(o Outcome, trace *mapper.Trace) {
	p := o.Product
	if o.Status != mapper.Mapped || p.Note == nil {
		p.Note = nil
		return
	}
	n := note{trace: *trace, offered: o.Offered, dataSet: o.dataSet, consumer: p.Note}
	p.Note = codec.Append(make([]byte, 0, 256), n.carry)
}

// reuse implements [volume.Volume.Reuse].
func (r *Reading) reuse(p *volume.Product, packed []byte, consumer Consumer) (bool, error) {
	var n note
	if !codec.Decode(packed, n.carry) || !r.mapper.Holds(p, &n.trace) {
		return false, nil
	}
	if ok, err := consumer.Keep(n.offered, n.consumer); !ok || err != nil {
		return false, err
	}
	r.mapper.Recall(p, &n.trace)
	outcome := Outcome{Product: p, Status: mapper.Mapped, Offered: n.offered, dataSet: n.dataSet}
	outcome.Closure = n.trace.Closure
	r.count(outcome)
	return true, consumer.Tell(outcome)
}
