package columnar

import (
	"fmt"
	"math/big"
	"strings"
	"time"
)

// These spell the logical types of Parquet and Arrow as Python prints them.

func uuidText(b []byte) []byte {
	return fmt.Appendf(nil, "%x-%x-%x-%x-%x", b[:4], b[4:6], b[6:8], b[8:10], b[10:])
}

func dateText(days int64) []byte {
	return time.Unix(days*24*60*60, 0).UTC().AppendFormat(nil, time.DateOnly)
}

// timeText spells some ticks since 1970, or with onlyTime since midnight.
func timeText(ticks, perSecond int64, onlyTime, utc bool) []byte {
	moment := time.Unix(ticks/perSecond, ticks%perSecond*(1e9/perSecond)).UTC()
	layout := time.DateTime
	if onlyTime {
		layout = time.TimeOnly
	}
	if moment.Nanosecond()%1000 != 0 {
		layout += ".000000000"
	} else if moment.Nanosecond() != 0 {
		layout += ".000000"
	}
	if utc {
		layout += "-07:00"
	}
	return moment.AppendFormat(nil, layout)
}

// signedInt reads a big-endian number in two's complement.
func signedInt(data []byte) *big.Int {
	value := new(big.Int).SetBytes(data)
	if len(data) > 0 && data[0] >= 0x80 {
		value.Sub(value, new(big.Int).Lsh(big.NewInt(1), uint(8*len(data))))
	}
	return value
}

func decimalText(unscaled *big.Int, scale int) []byte {
	const mostDigits = 80
	scale = min(max(scale, -mostDigits), mostDigits)
	digits, negative := strings.CutPrefix(unscaled.String(), "-")
	if scale > 0 {
		digits = strings.Repeat("0", max(0, scale+1-len(digits))) + digits
		digits = digits[:len(digits)-scale] + "." + digits[len(digits)-scale:]
	}
	if negative {
		digits = "-" + digits
	}
	return []byte(digits + strings.Repeat("0", max(0, -scale)))
}
