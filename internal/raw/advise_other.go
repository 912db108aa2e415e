//go:build unix && !linux

package raw

func adviseHugePages([]byte) {}
