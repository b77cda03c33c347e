package lowest

import "testing"

// A probe of spilled transactions is a pass over them, so a guess must save probes even when it is off.
func TestAGuessSavesProbes(t *testing.T) {
	const limit, want = 1000, 100
	for guess, most := range map[int]int{90: 1, 10: 4, 300: 4} {
		probes := 0
		got, err := Count(limit, 1, 1e9, guess, func(minCount, enough int) (counts []uint32, whole bool, err error) {
			if probes++; 100_000/minCount > enough {
				return nil, false, nil
			}
			for i := 1; 100_000/i >= minCount; i++ {
				counts = append(counts, uint32(100_000/i))
			}
			return counts, true, nil
		})
		if got != want || err != nil || probes > most {
			t.Errorf("guess %d: got %d, %v after %d probes; want %d after at most %d", guess, got, err, probes, want, most)
		}
	}
}
