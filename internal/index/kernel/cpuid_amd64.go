//go:build !purego

package kernel

import (
	"encoding/binary"

	"golang.org/x/sys/cpu"
)

// best is lowered by GODEBUG=cpu.avx512f=off or cpu.avx2=off.
var best = func() path {
	x := &cpu.X86
	switch {
	case !x.HasAVX2 || !x.HasBMI1 || !x.HasBMI2 || !x.HasPOPCNT:
		return portable
	case hasSlowPDEP(cpuid):
		return avx2NoPDEP
	case x.HasAVX512F && x.HasAVX512BW && x.HasAVX512CD && x.HasAVX512DQ && x.HasAVX512VL &&
		x.HasAVX512VBMI && x.HasAVX512VPOPCNTDQ && x.HasAVX512BITALG:
		return avx512
	}
	return avx2
}()

func cpuid(leaf uint32) (eax, ebx, ecx, edx uint32)

// hasSlowPDEP knows AMD's processors before Zen 3, which is family 19h, and Hygon's, which derive from Zen.
// There PDEP takes up to hundreds of cycles, and elsewhere three.
func hasSlowPDEP(ask func(leaf uint32) (eax, ebx, ecx, edx uint32)) bool {
	_, ebx, ecx, edx := ask(0)
	var vendor []byte
	for _, register := range []uint32{ebx, edx, ecx} {
		vendor = binary.LittleEndian.AppendUint32(vendor, register)
	}
	signature, _, _, _ := ask(1)
	family := signature >> 8 & 0xf
	if family == 0xf {
		family += signature >> 20 & 0xff
	}
	return (string(vendor) == "AuthenticAMD" || string(vendor) == "HygonGenuine") && family < 0x19
}
