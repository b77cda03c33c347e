package detect

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// An export is a kind of file that is known by the names of its columns. In each
// list of names, "a|b" is the first of them that the file has, and "a+b" is both.
type export struct {
	name   string
	layout string
	marks  []string          // columns that it always has
	id     string            // of a transaction
	places []string          // what else may be one, for the user to choose from
	item   string            // unless it goes by rank
	rank   string            // the default, if the file has its column
	ranks  map[string]string // the columns that name a taxon
	taxon  string            // a whole name, which gives a genus or a species too
	level  string            // the rank of that name
	unit   string            // what to call the transactions
}

var exports = []export{
	{
		name: "a NOW export", layout: NOW, marks: []string{"LIDNUM", "ORDER|FAMILY|GENUS|SPECIES"}, id: "LIDNUM", unit: "localities", rank: "genus",
		ranks: map[string]string{"order": "order", "family": "family", "genus": "genus", "species": "genus+species"},
	},
	{
		name: "a Paleobiology Database download", marks: []string{"collection_no", "genus|accepted_name|identified_name|family|order"},
		id: "collection_no", unit: "collections", rank: "genus", item: "accepted_name|identified_name|family|order",
		ranks: map[string]string{"order": "order", "family": "family", "genus": "genus"},
		taxon: "accepted_name|identified_name", level: "accepted_rank|identified_rank",
	},
	{
		name: "Darwin Core", marks: []string{"scientificName", "eventID|occurrenceID|gbifID|basisOfRecord"}, id: "eventID", unit: "events", item: "scientificName",
		places: []string{"locationID", "locality", "locality+eventDate", "decimalLatitude+decimalLongitude", "decimalLatitude+decimalLongitude+eventDate", "eventDate"},
		ranks:  map[string]string{"order": "order", "family": "family", "genus": "genus", "species": "genus+specificEpithet|species"},
		taxon:  "scientificName", level: "taxonRank",
	},
	{name: "a Shopify export of orders", marks: []string{"Name", "Lineitem name"}, id: "Name", item: "Lineitem name"},
	{name: "a Square export of items", marks: []string{"Transaction ID", "Item", "Price Point Name|Modifiers Applied|Gross Sales"}, id: "Transaction ID", item: "Item"},
	{
		name: "a WooCommerce export of orders", marks: []string{"Order Number|Order ID", "Item Name|Product Name|Name", "Item Cost|Quantity (- Refund)|Item #"},
		id: "Order Number|Order ID", item: "Item Name|Product Name|Name",
	},
	{name: "Instacart's orders", marks: []string{"order_id", "product_name|product_id", "add_to_cart_order"}, id: "order_id", item: "product_name|product_id"},
}

// Ranks are those that --rank takes, the broadest first.
var Ranks = []string{"order", "family", "genus", "species"}

var errNoRanks = errors.New("--rank needs an export from NOW, the Paleobiology Database or Darwin Core; leave it out, or name the column with --item")

// pick returns the columns of the first of the names that the header has, and that pass.
func pick(header []string, names string, passes func(column int) bool) []int {
	for choice := range strings.SplitSeq(names, "|") {
		var columns []int
		for name := range strings.SplitSeq(choice, "+") {
			columns = append(columns, indexOf(header, name))
		}
		if choice != "" && !slices.Contains(columns, -1) && (passes == nil || all(columns, passes)) {
			return columns
		}
	}
	return nil
}

func findExport(header []string) *export {
	for i, e := range exports {
		if !slices.ContainsFunc(e.marks, func(names string) bool { return pick(header, names, nil) == nil }) {
			return &exports[i]
		}
	}
	return nil
}

// hasRanks reports whether a header has ranks of taxa beside that of the order.
func hasRanks(header []string) bool {
	return pick(header, "family|genus|phylum|kingdom|scientificName", nil) != nil && pick(header, "species|genus|taxon|scientificName|phylum", nil) != nil
}

// A Taxon says where the names of one rank are.
type Taxon struct {
	Rank    string
	Columns []int // their cells make the name, joined by spaces
	// Whole is set if Columns has a name of any rank, from which a genus or a species
	// is to be cut. A second column, if there is one, tells that name's rank.
	Whole bool
}

// IsTaxon reports whether a clean name identifies anything.
func IsTaxon(name string) bool {
	switch strings.TrimSuffix(strings.ToLower(name), ".") {
	case "", `\n`, "na", "indet", "sp", "gen", "incertae sedis", "no_order_specified", "no_family_specified", "no_genus_specified":
		return false
	}
	return true
}

func (s *Sheet) hasValues(c int) bool { return s.column(c).filled > 0 }

// exportReadings returns the reading of a known export, or several if it lacks its id.
func (s *Sheet) exportReadings(why string) ([]*candidate, error) {
	e, r := s.export, Reading{Layout: Long, ID: s.ids, Item: s.items}
	ranks := s.given.Rank
	if len(ranks) == 0 && e.rank != "" && (e.item == "" || pick(s.Names, e.ranks[e.rank], s.hasValues) != nil) {
		ranks = []string{e.rank}
	}
	switch {
	case len(s.given.Rank) > 0 && len(s.items) > 0:
		return nil, errors.New("--rank and --item both say what an item is; leave one out")
	case len(ranks) > 0 && len(s.items) == 0:
		if err := s.findTaxa(&r, ranks); err != nil {
			return nil, err
		}
	case len(s.items) == 0:
		r.Item = pick(s.Names, e.item, nil)
	}
	if len(r.ID) == 0 {
		r.ID = pick(s.Names, e.id, func(c int) bool { return s.hasValues(c) || e.places == nil })
	}
	if len(r.ID) == 0 {
		var offers []*candidate
		for _, names := range e.places {
			if key := pick(s.Names, names, s.hasValues); key != nil {
				offers = append(offers, offer(Flags{ID: s.refer(key...)}, "the taxa of each "+s.say(key...), fmt.Sprintf("this is %s with no %s, so no column is plainly the transaction", e.name, e.id)))
			}
		}
		if len(offers) == 0 {
			return nil, fmt.Errorf("%s has the column %s, and this file does not; name the column of a transaction with --id", e.name, e.id)
		}
		return offers, nil
	}
	if r.Taxa != nil {
		r.note("%s by %s, rank %s", e.unit, s.say(r.ID...), strings.Join(ranks, " and "))
	} else {
		s.checkTaxa(&r)
	}
	s.completeLong(&r)
	return []*candidate{{Reading: r, pro: []string{why}}}, nil
}

func (s *Sheet) findTaxa(r *Reading, ranks []string) error {
	e := s.export
	if e.ranks == nil {
		return errNoRanks
	}
	if e.layout != "" {
		r.Layout = e.layout
	}
	for _, rank := range slices.Backward(Ranks) {
		if indexOf(ranks, rank) < 0 {
			continue
		}
		t := Taxon{Rank: rank, Columns: pick(s.Names, e.ranks[rank], s.hasValues)}
		if whole := pick(s.Names, e.taxon, nil); t.Columns == nil && whole != nil && (rank == "genus" || rank == "species") {
			t.Columns, t.Whole = append(whole, pick(s.Names, e.level, nil)...), true
		} else if t.Columns == nil {
			var err error
			if t.Columns, err = s.Find("--rank", strings.Split(e.ranks[rank], "+")...); err != nil {
				return err
			}
		}
		r.Taxa, r.Item = append(r.Taxa, t), append(r.Item, t.Columns[0])
		if !t.Whole {
			r.Item[len(r.Item)-1] = t.Columns[len(t.Columns)-1]
		}
	}
	return nil
}

// checkTaxa warns if the --item columns of an export hold names that are no taxa.
func (s *Sheet) checkTaxa(r *Reading) {
	for _, row := range s.Body {
		for _, c := range s.items {
			if name := row.At(c); s.export.ranks != nil && name != "" && !IsTaxon(name) && !slices.Contains(s.given.Missing, name) {
				r.Warnings = append(r.Warnings, fmt.Sprintf("--item, unlike --rank, keeps names such as %q; %s leaves it out", name, Flags{Missing: []string{name}}))
				return
			}
		}
	}
}
