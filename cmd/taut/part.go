package main

import (
	"errors"
	"io"
	"os"
	"slices"

	"github.com/taut/taut/cmd/taut/internal/settings"
	"github.com/taut/taut/internal/cluster"
	"github.com/taut/taut/internal/safefile"
	"github.com/taut/taut/internal/words"
	"github.com/taut/taut/lattice"
)

var partSteps = []string{"pack", "sum", "plan", "count", "route", "mine", "join"}

func partCommand() command {
	return command{
		name: "part", args: "STEP", hidden: true, files: [2]int{1, 1}, usage: "do one step of a search on a cluster, for the Python package",
		about:   "STEP is " + words.List(partSteps, len(partSteps)) + ". Each reads and writes binary frames, which docs/scale.md describes.",
		example: "taut part plan -s 0.1% --parts 16",
		flags: slices.Concat([]flag{
			one("support s", "for plan: the least support, a `COUNT` or a share"), one("parts", "for plan: at most `N` parts"),
			toggle("eager", "for plan: make further passes even where the work is too slight to pay for them"),
			one("output o", "for join: the `FILE` of the lattice"), one("name", "for join: the `NAME` of the data"),
		}, settings.Resources),
		parse: part,
	}
}

func part(p *settings.Parser) task {
	parts, slight, name := p.Int("parts", 1, 1, 1<<20), cluster.Slight, p.Text("name")
	if p.On("eager") {
		slight = 0
	}
	return func(r *run) error {
		s := cluster.New(r.stdin, os.Stdout, r.spillLimits())
		switch step := r.files[0]; step {
		case "pack":
			return s.Pack(r.ctx)
		case "sum":
			return s.Sum(r.ctx)
		case "plan":
			return s.Plan(r.ctx, r.support, parts, slight)
		case "count":
			return s.Count(r.ctx)
		case "route":
			return s.Route(r.ctx)
		case "mine":
			return s.Mine(r.ctx)
		case "join":
			return r.join(s, name)
		default:
			return settings.Usage(words.Unknown("step", step, partSteps))
		}
	}
}

func (r *run) join(s *cluster.Step, name string) error {
	if r.output == "" {
		return settings.Usage(errors.New("join needs -o FILE"))
	}
	l, err := s.Join(r.ctx)
	if err != nil {
		return err
	}
	from := lattice.Provenance{Program: "taut " + version(), Inputs: []string{name}, Layout: "basket"}
	if err := safefile.Write(r.output, func(w io.Writer) error { return l.Save(r.ctx, w, from, r.latticeOptions()) }); err != nil {
		return err
	}
	return s.Tell(cluster.Status{Transactions: l.Transactions(), Items: len(l.Dictionary()), Support: l.MinCount(), Closed: l.Len()})
}
