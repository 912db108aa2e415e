package columnar

import (
	"strconv"
	"time"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"

	"github.com/docfreq/docfreq/internal/input/note"
	"github.com/docfreq/docfreq/internal/platform/raw"
)

// visit passes on the values that are not null, of those that some steps reach from one row of an array.
func visit(values arrow.Array, steps []int, row int, use func(leaf arrow.Array, i int)) (isNull bool) {
	if values.DataType().ID() == arrow.NULL || values.IsNull(row) {
		return true
	}
	switch values := values.(type) {
	case *array.Struct:
		return visit(values.Field(steps[0]), steps[1:], row, use)
	case array.ListLike:
		items := values.ListValues()
		start, end := values.ValueOffsets(row)
		for item := start; item < min(end, start+maxListItems); item++ {
			visit(items, steps, int(item), use)
		}
		if end-start > maxListItems {
			panic(note.Refuse("a list has over the limit of %d items", maxListItems)) // The caller is guarded.
		}
		return false
	case *array.Dictionary:
		if visit(values.Dictionary(), nil, values.GetValueIndex(row), func(arrow.Array, int) {}) {
			return true
		}
	}
	use(values, row)
	return false
}

// maxListItems bounds the work on a list of nulls, which take no room in a file.
const maxListItems = 1 << 28

// arrowText spells a value as Python prints it. The result must not be changed.
func arrowText(values arrow.Array, i int) []byte {
	perSecond := func(unit arrow.TimeUnit) int64 { return int64(time.Second / unit.Multiplier()) }
	switch values := values.(type) {
	case *array.Dictionary:
		return arrowText(values.Dictionary(), values.GetValueIndex(i))
	case interface{ Value(int) []byte }:
		return values.Value(i)
	case interface{ Value(int) string }:
		return raw.StringBytes(values.Value(i))
	case *array.Float16:
		return strconv.AppendFloat(nil, float64(values.Value(i).Float32()), 'f', -1, 32)
	case *array.Float32:
		return strconv.AppendFloat(nil, float64(values.Value(i)), 'f', -1, 32)
	case *array.Float64:
		return strconv.AppendFloat(nil, values.Value(i), 'f', -1, 64)
	case *array.Decimal128:
		return decimalText(values.Value(i).BigInt(), int(values.DataType().(arrow.DecimalType).GetScale()))
	case *array.Decimal256:
		return decimalText(values.Value(i).BigInt(), int(values.DataType().(arrow.DecimalType).GetScale()))
	case *array.Duration:
		return strconv.AppendInt(nil, int64(values.Value(i)), 10)
	case *array.Time32:
		return timeText(int64(values.Value(i)), perSecond(values.DataType().(*arrow.Time32Type).Unit), true, false)
	case *array.Time64:
		return timeText(int64(values.Value(i)), perSecond(values.DataType().(*arrow.Time64Type).Unit), true, false)
	case *array.Timestamp:
		kind := values.DataType().(*arrow.TimestampType)
		return timeText(int64(values.Value(i)), perSecond(kind.Unit), false, kind.TimeZone != "")
	}
	return []byte(values.ValueStr(i))
}
