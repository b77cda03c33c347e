package miner

import (
	"slices"
	"sync"
	"sync/atomic"
)

// shareLive is the fewest live items for which a subtree is likely to outlast
// the cost of copying it to another worker.
const shareLive = 10

// A pool passes subtrees from busy workers to idle ones. Subtrees are very
// uneven, so they are offered at any depth, but only once a worker has run dry.
type pool struct {
	wanted atomic.Int32 // how many more tasks to queue
	_      [64]byte

	mu      sync.Mutex
	changed sync.Cond
	tasks   []func(*worker)
	threads int
	idle    int
}

func newPool(threads int) *pool {
	p := &pool{threads: threads}
	p.changed.L = &p.mu
	return p
}

// wants reports whether a subtree with that many live items should be shared.
func (p *pool) wants(live int) bool { return live >= shareLive && p.wanted.Load() > 0 }

// share queues the search under n. solve must own what it reads.
func (w *worker) share(n node, solve func(*worker, *node)) {
	n.items = slices.Clone(n.items)
	w.record.Cut()
	p := w.pool
	p.mu.Lock()
	defer p.mu.Unlock()
	p.tasks = append(p.tasks, func(w *worker) { solve(w, &n) })
	p.wanted.Add(-1)
	p.changed.Signal()
}

// help runs shared tasks until every worker is idle.
func (w *worker) help() {
	for task := w.pool.take(); task != nil; task = w.pool.take() {
		w.record.Cut()
		task(w)
	}
}

func (p *pool) take() func(*worker) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for p.idle++; len(p.tasks) == 0; p.changed.Wait() {
		if p.idle == p.threads {
			p.changed.Broadcast()
			return nil
		}
		p.wanted.Store(int32(4 * p.threads))
	}
	p.idle--
	task := p.tasks[0]
	p.tasks = p.tasks[1:]
	if len(p.tasks) < p.threads {
		p.wanted.Store(int32(4*p.threads - len(p.tasks)))
	}
	return task
}
