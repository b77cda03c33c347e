package values

import (
	"strings"
	"sync"
	"time"
)

// monthNames are in English, German, French, Spanish, Italian, Portuguese and Dutch.
var monthNames = [12]string{
	"january jan januar janvier janv enero ene gennaio gen janeiro januari",
	"february feb februar février févr febrero febbraio fevereiro fev februari",
	"march mar märz mär mrz mars marzo março maart mrt",
	"april apr avril avr abril abr aprile",
	"may mai mayo maggio mag maio mei",
	"june jun juni juin junio giugno giu junho",
	"july jul juli juillet juil julio luglio lug julho",
	"august aug août agosto ago augustus",
	"september sep sept septembre septiembre settembre set setembro",
	"october oct oktober okt octobre octubre ottobre ott outubro out",
	"november nov novembre noviembre novembro",
	"december dec dezember dez décembre déc diciembre dic dicembre dezembro",
}

// dateWords has the number of each month, and 0 for the other words of a date.
var dateWords = sync.OnceValue(func() map[string]int {
	known := map[string]int{"st": 0, "nd": 0, "rd": 0, "th": 0, "er": 0, "of": 0, "de": 0}
	for d := time.Sunday; d <= time.Saturday; d++ {
		name := strings.ToLower(d.String())
		known[name], known[name[:3]] = 0, 0
	}
	for i, names := range monthNames {
		for name := range strings.FieldsSeq(names) {
			known[name] = i + 1
		}
	}
	return known
})
