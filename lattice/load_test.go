package lattice

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"

	"github.com/taut/taut/datasets"
	"github.com/taut/taut/internal/oracle"
	"github.com/taut/taut/internal/testenv"
)

func save(t testing.TB, l *Lattice, from Provenance) []byte {
	var file bytes.Buffer
	if err := l.Save(t.Context(), &file, from, Options{}); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func TestSaveAndLoad(t *testing.T) {
	d := oracle.Random(rand.New(rand.NewPCG(1, 1)), 700, 40, 12).Dataset
	want := Provenance{Program: "taut test", Inputs: []string{"a.csv"}, Flags: []string{"--id", "1"}, Layout: "long"}
	for _, minCount := range []int{3, 100, 701} {
		l := build(t, d, minCount, 2)
		if minCount == 3 && l.Len() <= blockVertices {
			t.Fatal("the test needs several blocks")
		}
		got, from, err := Load(t.Context(), bytes.NewReader(save(t, l, want)), Options{})
		if err != nil || !same(got, l) || !reflect.DeepEqual(from, want) {
			t.Errorf("support %d: the lattice changed (%v)", minCount, err)
		}
	}
}

// testdata/v1.lattice is never written again: it stands for the files that users have.
func version1(t testing.TB) []byte {
	file, err := os.ReadFile("testdata/v1.lattice")
	if err != nil {
		t.Fatal(err)
	}
	return file
}

func TestVersion1Opens(t *testing.T) {
	d, err := datasets.Load(t.Context(), datasets.Options{}, "testdata/v1.td")
	if err != nil {
		t.Fatal(err)
	}
	l, from, err := Load(t.Context(), bytes.NewReader(version1(t)), Options{})
	if err != nil || !same(l, build(t, d, 2, 1)) || from.Layout != "td" || !slices.Equal(from.Inputs, []string{"v1.td"}) {
		t.Fatalf("got %+v, %v", from, err)
	}
}

// seal returns a file with a right checksum around those sections.
func seal(sections ...[]byte) []byte {
	file := append([]byte(Magic), formatVersion, 0)
	for _, raw := range sections {
		frame := zstd.EncodeTo(nil, raw)
		file = append(appendNumbers(file, len(raw), len(frame)), frame...)
	}
	return checksummed(file)
}

func checksummed(file []byte) []byte {
	return binary.LittleEndian.AppendUint32(file, crc32.Checksum(file, castagnoli))
}

func TestDamageIsRefused(t *testing.T) {
	file := version1(t)
	refused := func(what string, file []byte, want string) {
		if _, _, err := Load(t.Context(), bytes.NewReader(file), Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Fatalf("%s: got %v, want %q", what, err, want)
		}
	}
	for i := range file {
		refused("cut short", file[:i], "damaged")
		for _, change := range []byte{1, 0x80, 0xff} {
			changed := slices.Clone(file)
			changed[i] ^= change
			refused("a changed byte", changed, "saved lattice")
		}
	}
	refused("a byte added", append(slices.Clone(file), 0), "checksum")
	refused("a newer version", append([]byte(Magic), 2, 0, 1, 2, 3), "newer")
	sections, _ := readSections(t.Context(), bytes.NewReader(file), Options{})
	refused("a huge section", checksummed(append(appendNumbers(file[:len(Magic)+2:len(Magic)+2], 1<<30, 1), 0)), "impossible sizes")
	refused("a huge block", seal(sections[0], appendNumbers(nil, 1<<40, 1<<40, 0, 0)), "impossible sizes")
	refused("a huge dictionary", seal(appendNumbers(appendText(nil, "{}"), 5, 1, 1<<40)), "inconsistent")
}

// FuzzLoad seals what it mutates, or the checksum would stop nearly everything.
func FuzzLoad(f *testing.F) {
	sections, err := readSections(f.Context(), bytes.NewReader(version1(f)), Options{})
	if err != nil {
		f.Fatal(err)
	}
	f.Add(sections[0], sections[1])
	f.Fuzz(func(t *testing.T, head, block []byte) {
		_, _, _ = Load(t.Context(), bytes.NewReader(checksummed(append([]byte(Magic+"\x01\x00"), block...))), Options{Threads: 1})
		l, from, err := Load(t.Context(), bytes.NewReader(seal(head, block)), Options{Threads: 1})
		if err != nil {
			return
		}
		if again, _, err := Load(t.Context(), bytes.NewReader(save(t, l, from)), Options{Threads: 1}); err != nil || !same(l, again) {
			t.Fatalf("what was accepted does not survive saving: %v", err)
		}
		if _, err := l.Restrict(t.Context(), l.minCount+1); err != nil && l.minCount+1 > 0 {
			t.Fatal(err)
		}
	})
}

// BenchmarkLoad sets loading a lattice of over a million sets beside building it from the file.
func BenchmarkLoad(b *testing.B) {
	for name, minCount := range map[string]int{"chess": 1279, "connect": 13512, "retail": 2} {
		fresh := func() *Lattice {
			d, err := datasets.Load(b.Context(), datasets.Options{}, testenv.Shared(b, "data", "bench", name+".dat"))
			if err != nil {
				b.Fatal(err)
			}
			return build(b, d, minCount, 0)
		}
		file := save(b, fresh(), Provenance{})
		b.Run(name+"/build", func(b *testing.B) {
			for b.Loop() {
				fresh()
			}
		})
		b.Run(name+"/load", func(b *testing.B) {
			for b.Loop() {
				if _, _, err := Load(b.Context(), bytes.NewReader(file), Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
