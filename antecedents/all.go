package antecedents

import (
	"fmt"
	"slices"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/job"
	"github.com/taut/taut/internal/par"
	"github.com/taut/taut/internal/sets"
	"github.com/taut/taut/lattice"
)

// all visits every valid way to split each frequent set in two.
func (s *search) all() error {
	splitters := par.PerWorker[splitter](s.Threads)
	return s.l.Frequent(s.ctx, s.Longest(), s.latticeOptions(), func(w int, v lattice.Vertex, items []datasets.Item) error {
		p := splitters[w]
		p.search, p.worker, p.whole, p.left = s, w, v, append(p.left[:0], items...)
		return p.move(0)
	})
}

type splitter struct {
	*search
	worker      int
	whole       lattice.Vertex
	left, right []datasets.Item
	moves       int
}

// move tries each item from that place on in the consequent. Every move lowers
// the confidence, so one that fails is not followed by more.
func (p *splitter) move(from int) (err error) {
	if len(p.left) < 2 || !p.fits(from, len(p.right)+1) {
		return nil
	}
	if p.moves++; p.moves%1024 == 0 {
		err = job.Err(p.ctx)
	}
	for i := from; i < len(p.left) && err == nil; i++ {
		item := p.left[i]
		p.left, p.right = slices.Delete(p.left, i, i+1), append(p.right, item)
		if u, _ := p.l.Closure(p.left); p.l.Count(p.whole) >= p.Confidence.need(p.l.Count(u)) {
			if p.fits(len(p.left), len(p.right)) {
				err = p.visit(p.worker, between(p.l, u, p.whole, p.makers[p.worker].copy(p.left, p.right)))
			}
			if err == nil {
				err = p.move(i)
			}
		}
		p.left, p.right = slices.Insert(p.left, i, item), p.right[:len(p.right)-1]
	}
	return err
}

// targetsIn returns the distinct targets, rising, given the dictionary of a lattice or a dataset.
func (o *Options) targetsIn(dict datasets.Dictionary, owner string) ([]datasets.Item, error) {
	targets := sets.Union(o.Targets, nil)
	if last := targets[len(targets)-1]; uint64(last) >= uint64(len(dict)) {
		return nil, fmt.Errorf("the target %d is no item of this %s; look it up in the %[2]s's Dictionary", last, owner)
	}
	return targets, nil
}

// targets visits the rules X → target with positive improvement. Only a minimal
// generator can be such an X, since a smaller set with the same closure would
// have the same confidence.
func (s *search) targets() error {
	targets, err := s.targetsIn(s.l.Dictionary(), "lattice")
	if err != nil {
		return err
	}
	rivals := par.PerWorker[rivalry](s.Threads)
	return s.l.Generators(s.ctx, s.latticeOptions(), func(w int, u lattice.Vertex, items []datasets.Item) error {
		for i, target := range targets {
			if len(items) == 0 || sets.Has(items, target) || !s.fits(len(items), 1) {
				continue
			}
			v, ok := s.l.Extend(u, target)
			if !ok || s.l.Count(v) < s.floor(u) {
				continue
			}
			own := quotient(s.l.Count(v), s.l.Count(u))
			if rivals[w].best(s.l, u, items, targets[i:i+1], own).compare(own) >= 0 {
				continue
			}
			if err := s.visit(w, between(s.l, u, v, s.makers[w].copy(items, targets[i:i+1]))); err != nil {
				return err
			}
		}
		return nil
	})
}
