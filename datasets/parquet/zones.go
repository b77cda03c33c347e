package parquet

import (
	"encoding/base64"
	"time"
	_ "time/tzdata" // Windows and small containers have no zones of their own.
)

// Parquet holds a moment in UTC, and has no place for its zone. pandas, Polars
// and R keep that in an Arrow schema among the file's metadata.

// zoneNames returns the time zones of the columns that have one.
func (f *footer) zoneNames() map[string]string {
	zones := map[string]string{}
	for _, m := range f.Metadata {
		if message, err := base64.StdEncoding.DecodeString(m.Value); m.Key == "ARROW:schema" && err == nil {
			addZones(zones, message)
		}
	}
	return zones
}

// addZones follows Arrow's Message.fbs and Schema.fbs.
func addZones(zones map[string]string, message []byte) {
	defer func() { _ = recover() }() // A schema that points outside itself tells nothing.
	const header, fields, name, typeTag, typeOf, timestampTag, timezone = 2, 1, 0, 2, 3, 10, 1
	if little.Uint32(message) == 1<<32-1 { // Newer writers put this before the length.
		message = message[4:]
	}
	b := flatbuffer(message[4:])
	list := b.follow(b.slot(b.follow(b.slot(b.follow(0), header)), fields))
	for i := range int(little.Uint32(b[list:])) {
		field := b.follow(list + 4 + 4*i)
		if tag := b.slot(field, typeTag); tag >= 0 && b[tag] == timestampTag {
			if zone := b.slot(b.follow(b.slot(field, typeOf)), timezone); zone >= 0 {
				zones[b.text(b.slot(field, name))] = b.text(zone)
			}
		}
	}
}

type flatbuffer []byte

func (b flatbuffer) follow(at int) int { return at + int(little.Uint32(b[at:])) }

// slot returns where a table has its field i, or -1.
func (b flatbuffer) slot(table, i int) int {
	layout := b[table-int(int32(little.Uint32(b[table:]))):]
	if at := 4 + 2*i; at < int(little.Uint16(layout)) && little.Uint16(layout[at:]) != 0 {
		return table + int(little.Uint16(layout[at:]))
	}
	return -1
}

func (b flatbuffer) text(at int) string {
	at = b.follow(at)
	return string(b[at+4:][:little.Uint32(b[at:])])
}

// zoneNamed reads Asia/Tokyo or +09:00. It returns nil for neither.
func zoneNamed(name string) *time.Location {
	if t, err := time.Parse("-07:00", name); err == nil {
		if _, offset := t.Zone(); offset != 0 {
			return time.FixedZone(name, offset)
		}
		return time.UTC
	}
	zone, _ := time.LoadLocation(name)
	return zone
}
