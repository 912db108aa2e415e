//go:build !purego

package kernel

import (
	"encoding/binary"
	"testing"
)

func TestSlowPDEPByFamily(t *testing.T) {
	for _, processor := range []struct {
		name, vendor string
		signature    uint32 // EAX of leaf 1
		slow         bool
	}{
		{"Excavator", "AuthenticAMD", 0x00660f01, true},
		{"Zen, EPYC Naples", "AuthenticAMD", 0x00800f12, true},
		{"Zen 2, EPYC Rome", "AuthenticAMD", 0x00830f10, true},
		{"Dhyana", "HygonGenuine", 0x00900f01, true},
		{"Zen 3, EPYC Milan", "AuthenticAMD", 0x00a00f11, false},
		{"Zen 4, EPYC Genoa", "AuthenticAMD", 0x00a10f11, false},
		{"Zen 5, EPYC Turin", "AuthenticAMD", 0x00b00f21, false},
		{"Haswell", "GenuineIntel", 0x000306c3, false},
		{"Sapphire Rapids", "GenuineIntel", 0x000806f8, false},
	} {
		word := func(at int) uint32 { return binary.LittleEndian.Uint32([]byte(processor.vendor[at:])) }
		recorded := func(leaf uint32) (eax, ebx, ecx, edx uint32) {
			if leaf == 0 {
				return 13, word(0), word(8), word(4)
			}
			return processor.signature, 0, 0, 0
		}
		if hasSlowPDEP(recorded) != processor.slow {
			t.Errorf("%s is taken for the other kind", processor.name)
		}
	}
}
