package detect

import (
	"slices"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// A role is what a column's name says that it holds.
type role int

const (
	other     role = iota
	basketID       // identifies one purchase or find
	ownerID        // identifies someone or somewhere, perhaps over many days
	someID         // identifies something that we have no word for
	itemName       // names an item
	timeStamp      // a date or a time
	place          // says where, or who
	measure        // a number about the row: a price, an age
	quantity       // how many of the item were sold
	abundance      // how much of the item was found, if any
	frequency      // a count, of the row or of its item
)

func (r role) isID() bool { return r == basketID || r == ownerID }

// A whole name has a role if it is one of these words. It may be followed by one of
// idEndings, and a word for an item by one of nameEndings before that.
const (
	basketWords = "transaction transactions trans txn trx tx tid invoice order salesorder receipt basket ticket bill cart session visit purchase " +
		"bon beleg rechnung bestellung commande facture pedido factura ordine"
	ownerWords = "id member customer cust client user shopper household site locality sample plot patient document doc quadrat releve lidnum"
	itemWords  = "item items product products prod article articles sku stock goods taxon taxa species genus tag tags " +
		"lineitem menuitem movie scientificname artikel produkt produit producto articulo prodotto" //nolint:misspell // Spanish.
	nameEndings    = "name names description desc title list label"
	idEndings      = "id no nr num number code key ref reference"
	abundanceWords = "abundance abund cover coverage presence present presenceabsence pa occurrence occurrencestatus detected individuals individualcount organismquantity biomass"
	frequencyWords = "count counts n freq frequency occurrences"
)

// A name has a role if any of its words is one of these.
const (
	timeWords  = "date time timestamp datetime day days week weekday month year hour created datum fecha"
	placeWords = "name country region state county province city town store shop branch location locality site station habitat area zone basin " +
		"formation transect plot lat latitude lon long lng longitude elevation elev altitude alt depth observer cashier customer"
	measureWords  = "price total subtotal sum amount cost revenue sales spend discount tax age ma income rating richness temperature temp ph weight height"
	quantityWords = "quantity qty quant units menge anzahl quantite cantidad" //nolint:misspell // French.
)

var roleByName = sync.OnceValues(func() (whole, byWord map[string]role) {
	whole, byWord = map[string]role{}, map[string]role{}
	add := func(to map[string]role, r role, list string) {
		for word := range strings.FieldsSeq(list) {
			to[word] = r
		}
	}
	add(whole, basketID, basketWords)
	add(whole, ownerID, ownerWords)
	add(whole, itemName, itemWords+" description")
	add(whole, abundance, abundanceWords)
	add(whole, frequency, frequencyWords)
	add(byWord, timeStamp, timeWords)
	add(byWord, place, placeWords)
	add(byWord, measure, measureWords)
	add(byWord, quantity, quantityWords)
	add(byWord, abundance, "abundance cover")
	return whole, byWord
})

// wordsOf cuts "orderID", "ORDER_ID" and "Order Id" into "order" and "id", with no accents.
func wordsOf(name string) (words []string) {
	var word []rune
	lower := false
	for _, r := range norm.NFD.String(name[:min(len(name), 64)]) + " " {
		if unicode.Is(unicode.Mn, r) {
			continue
		}
		letter := unicode.IsLetter(r) || unicode.IsDigit(r)
		if len(word) > 0 && (!letter || lower && unicode.IsUpper(r)) {
			words, word = append(words, string(word)), word[:0]
		}
		if lower = unicode.IsLower(r); letter {
			word = append(word, unicode.ToLower(r))
		}
	}
	return words
}

// stems returns name, and name without each of the endings that it has.
func stems(name, endings string) []string {
	found := []string{name}
	for ending := range strings.FieldsSeq(endings) {
		if stem, ok := strings.CutSuffix(name, ending); ok {
			found = append(found, stem)
		}
	}
	return found
}

func roleOf(column string) role {
	if column == "" || IsInteger(column) {
		return other
	}
	if i := strings.LastIndexByte(column, '.'); i > 0 { // A field of a JSON object: lines.sku.
		if r := roleOf(column[i+1:]); r == itemName {
			return r
		}
	}
	whole, byWord := roleByName()
	words := wordsOf(column)
	name := strings.Join(words, "")
	for i, stem := range stems(name, idEndings) {
		if r := whole[stem]; r != other && (i == 0 || r <= itemName) {
			return r
		}
		if slices.ContainsFunc(stems(stem, nameEndings), func(word string) bool { return whole[word] == itemName }) {
			return itemName
		}
	}
	if n := len(words); n > 1 && slices.Contains([]string{"id", "no", "nr", "key", "ref", "uuid"}, words[n-1]) {
		return someID
	}
	found := other
	for _, word := range words {
		if r := byWord[word]; r == timeStamp {
			return r
		} else if r != other {
			found = r
		}
	}
	if found == other && (strings.HasSuffix(name, "date") || strings.HasSuffix(name, "time")) {
		return timeStamp
	}
	return found
}

// NamesID reports whether a column's name says that it identifies something.
func NamesID(column string) bool {
	r := roleOf(column)
	return r.isID() || r == someID || strings.HasSuffix(column, "Id") || strings.HasSuffix(column, "ID")
}
