package parquet

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"time"
	"unicode"
	"unicode/utf8"

	pq "github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/format"

	"github.com/taut/taut/datasets/internal/grid"
)

// A spelling appends a value as a CSV export would. If it is nil, the value is text already.
type spelling func(dst, raw []byte) []byte

const (
	clock     = "15:04:05.999999999"
	timestamp = time.DateOnly + " " + clock
	day       = 24 * 60 * 60
)

var little = binary.LittleEndian

// spellingOf follows LogicalTypes.md of the format. Timestamps are shown in that zone.
func spellingOf(e format.SchemaElement, zone *time.Location) (grid.Kind, spelling) {
	logical := e.LogicalType.Value
	if logical == nil && e.ConvertedType.Valid {
		logical = converted(e)
	}
	stamp := timestamp
	if zone != time.UTC { // The offset keeps apart the two hours at the end of summer time.
		stamp += "-07:00"
	}
	integer := e.Type.V == format.Int32 || e.Type.V == format.Int64
	switch logical.(type) {
	case *format.DateType, *format.TimeType, *format.TimestampType:
		if !integer {
			logical = nil
		}
	}
	switch l := logical.(type) {
	case *format.StringType, *format.EnumType, *format.JsonType:
		return grid.Text, nil
	case *format.UUIDType:
		return grid.Text, hex.AppendEncode
	case *format.DateType:
		return grid.Moment, func(dst, raw []byte) []byte {
			return time.Unix(signed(raw)*day, 0).UTC().AppendFormat(dst, time.DateOnly)
		}
	case *format.TimeType:
		return grid.Moment, moment(l.Unit.Value.Duration(), time.UTC, clock)
	case *format.TimestampType:
		return grid.Moment, moment(l.Unit.Value.Duration(), zone, stamp)
	case *format.DecimalType:
		return grid.Number, decimal(int(min(max(l.Scale, 0), 100)), integer)
	case *format.Float16Type:
		if e.TypeLength.V == 2 {
			return grid.Number, appendHalf
		}
	case *format.IntType:
		if !l.IsSigned && integer {
			return grid.Number, appendUnsigned
		}
	}
	switch pq.Kind(e.Type.V) {
	case pq.Boolean:
		return grid.Boolean, nil
	case pq.Int32, pq.Int64:
		return grid.Number, func(dst, raw []byte) []byte { return strconv.AppendInt(dst, signed(raw), 10) }
	case pq.Float:
		return grid.Number, func(dst, raw []byte) []byte {
			return grid.AppendFloat(dst, float64(math.Float32frombits(little.Uint32(raw))), 32)
		}
	case pq.Double:
		return grid.Number, func(dst, raw []byte) []byte {
			return grid.AppendFloat(dst, math.Float64frombits(little.Uint64(raw)), 64)
		}
	case pq.Int96: // Spark's timestamps: nanoseconds, then a Julian day.
		return grid.Moment, func(dst, raw []byte) []byte {
			return time.Unix((signed(raw[8:])-2440588)*day, signed(raw[:8])).In(zone).AppendFormat(dst, stamp)
		}
	}
	if e.ConvertedType.Valid && e.ConvertedType.V == deprecated.Interval && e.TypeLength.V == 12 {
		return grid.Text, appendInterval
	}
	return grid.Text, appendBinary
}

// converted returns the logical type that an older annotation stands for, or nil.
func converted(e format.SchemaElement) format.LogicalTypeValue {
	switch e.ConvertedType.V {
	case deprecated.UTF8, deprecated.Enum, deprecated.Json:
		return &format.StringType{}
	case deprecated.Decimal:
		return &format.DecimalType{Scale: e.Scale.V}
	case deprecated.Date:
		return &format.DateType{}
	case deprecated.TimeMillis:
		return &format.TimeType{Unit: pq.Millisecond.TimeUnit()}
	case deprecated.TimeMicros:
		return &format.TimeType{Unit: pq.Microsecond.TimeUnit()}
	case deprecated.TimestampMillis:
		return &format.TimestampType{Unit: pq.Millisecond.TimeUnit()}
	case deprecated.TimestampMicros:
		return &format.TimestampType{Unit: pq.Microsecond.TimeUnit()}
	case deprecated.Uint8, deprecated.Uint16, deprecated.Uint32, deprecated.Uint64:
		return &format.IntType{}
	}
	return nil
}

// signed reads four bytes or eight.
func signed(raw []byte) int64 {
	if len(raw) == 4 {
		return int64(int32(little.Uint32(raw)))
	}
	return int64(little.Uint64(raw))
}

func appendUnsigned(dst, raw []byte) []byte {
	return strconv.AppendUint(dst, uint64(signed(raw))&(math.MaxUint64>>(64-8*len(raw))), 10)
}

func moment(unit time.Duration, zone *time.Location, layout string) spelling {
	perSecond := int64(time.Second / unit)
	return func(dst, raw []byte) []byte {
		n := signed(raw)
		return time.Unix(n/perSecond, n%perSecond*int64(unit)).In(zone).AppendFormat(dst, layout)
	}
}

// decimal spells an integer, or else big-endian two's complement, with scale digits after the point.
func decimal(scale int, integer bool) spelling {
	var n, wrap big.Int
	var digits []byte
	return func(dst, raw []byte) []byte {
		if integer {
			n.SetInt64(signed(raw))
		} else if n.SetBytes(raw); len(raw) > 0 && raw[0] >= 0x80 {
			n.Sub(&n, wrap.Lsh(big.NewInt(1), uint(8*len(raw))))
		}
		if n.Sign() < 0 {
			dst = append(dst, '-')
		}
		digits = n.Abs(&n).Append(digits[:0], 10)
		for range scale + 1 - len(digits) {
			dst = append(dst, '0')
		}
		if dst = append(dst, digits...); scale > 0 {
			dst = append(dst, 0)
			point := dst[len(dst)-scale-1:]
			copy(point[1:], point)
			point[0] = '.'
		}
		return dst
	}
}

// appendHalf spells an IEEE float of 16 bits, by the fewest digits that tell it from its neighbours.
func appendHalf(dst, raw []byte) []byte {
	h := little.Uint16(raw)
	exponent, fraction, sign := int(h>>10&31), float64(h&1023), 1-2*float64(h>>15)
	if exponent == 31 && fraction == 0 {
		return grid.AppendFloat(dst, math.Inf(int(sign)), 64)
	} else if exponent == 31 { // NaN
		return dst
	}
	step := math.Ldexp(1, max(exponent, 1)-25)
	x := sign * (fraction + 1024*float64(min(exponent, 1))) * step
	for places := 0; ; places++ {
		// Below a power of two the neighbour is half as far.
		if near := math.Round(x*math.Pow10(places)) / math.Pow10(places); math.Abs(near-x) < step/4*(1+min(fraction, 1)) {
			return grid.AppendFloat(dst, near, 64)
		}
	}
}

// appendInterval spells months, days and milliseconds as ISO 8601 does.
func appendInterval(dst, raw []byte) []byte {
	dst = fmt.Appendf(dst, "P%dM%dDT", little.Uint32(raw), little.Uint32(raw[4:]))
	return append(grid.AppendFloat(dst, float64(little.Uint32(raw[8:]))/1000, 64), 'S')
}

// appendBinary spells bytes that are not declared to be text, though old writers
// mean them so. Unequal values must stay unequal when names are trimmed and mended.
func appendBinary(dst, raw []byte) []byte {
	switch {
	case !utf8.Valid(raw) || bytes.ContainsFunc(raw, unicode.IsControl):
		return hex.AppendEncode(append(dst, "0x"...), raw)
	case len(bytes.TrimSpace(raw)) < len(raw):
		return strconv.AppendQuote(dst, string(raw))
	}
	return append(dst, raw...)
}
