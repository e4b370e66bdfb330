//go:build !purego

#include "textflag.h"

// The loops of prefetch.go.

// func prefetchRows(offsets []int, elems unsafe.Pointer, size int, rows []uint32, lines int)
TEXT ·prefetchRows(SB), NOSPLIT, $0-72
	MOVQ offsets_base+0(FP), R8
	MOVQ elems+24(FP), R9
	MOVQ size+32(FP), R10
	MOVQ rows_base+40(FP), SI
	MOVQ rows_len+48(FP), DX
	JMP  more

row:
	MOVL  (SI), AX
	ADDQ  $4, SI
	MOVQ  8(R8)(AX*8), BX
	MOVQ  (R8)(AX*8), AX
	IMULQ R10, BX
	IMULQ R10, AX
	LEAQ  -1(R9)(BX*1), BX // the row's last byte
	ADDQ  R9, AX
	MOVQ  lines+64(FP), CX

line:
	PREFETCHT0 (AX)
	ADDQ       $64, AX
	CMPQ       AX, BX
	CMOVQHI    BX, AX
	DECQ       CX
	JGT        line

more:
	DECQ DX
	JGE  row
	RET

// func prefetchItems(items unsafe.Pointer, size uintptr, at []uint32)
TEXT ·prefetchItems(SB), NOSPLIT, $0-40
	MOVQ items+0(FP), DI
	MOVQ size+8(FP), BX
	MOVQ at_base+16(FP), SI
	MOVQ at_len+24(FP), CX
	JMP  more

item:
	MOVL       (SI), AX
	ADDQ       $4, SI
	IMULQ      BX, AX
	PREFETCHT1 (DI)(AX*1)

more:
	DECQ CX
	JGE  item
	RET

// func prefetchTexts(texts [][]byte)
TEXT ·prefetchTexts(SB), NOSPLIT, $0-24
	MOVQ texts_base+0(FP), SI
	MOVQ texts_len+8(FP), CX
	JMP  more

text:
	MOVQ       (SI), AX
	ADDQ       $24, SI
	PREFETCHT0 (AX)
	PREFETCHT0 32(AX)

more:
	DECQ CX
	JGE  text
	RET
