//go:build !purego

#include "textflag.h"

// A bitonic network sorts the 16 lanes of Z0 in ten steps. In each, a lane meets the one
// that is 1, 2, 4 or 8 away, and keeps the greater of the two if its bit is set here.
DATA greater<>+0(SB)/2, $0x6666
DATA greater<>+2(SB)/2, $0x3c3c
DATA greater<>+4(SB)/2, $0x5a5a
DATA greater<>+6(SB)/2, $0x0ff0
DATA greater<>+8(SB)/2, $0x33cc
DATA greater<>+10(SB)/2, $0x55aa
DATA greater<>+12(SB)/2, $0xff00
DATA greater<>+14(SB)/2, $0xf0f0
DATA greater<>+16(SB)/2, $0xcccc
DATA greater<>+18(SB)/2, $0xaaaa
GLOBL greater<>(SB), RODATA|NOPTR, $20

#define SWAP1 VPSHUFD $0xb1, Z0, Z1
#define SWAP2 VPSHUFD $0x4e, Z0, Z1
#define SWAP4 VSHUFI32X4 $0xb1, Z0, Z0, Z1
#define SWAP8 VSHUFI32X4 $0x4e, Z0, Z0, Z1
#define KEEP(step) KMOVW greater<>+(2*step)(SB), K2; VPMINUD Z0, Z1, Z2; VPMAXUD Z0, Z1, K2, Z2; VMOVDQA32 Z2, Z0

// func sortShortAVX512(dst []uint32, dstEnds []int, base int, src []uint32, from int, ends []int) int
TEXT ·sortShortAVX512(SB), NOSPLIT, $0-120
	MOVQ dst_base+0(FP), DI
	MOVQ dstEnds_base+24(FP), R8
	MOVQ base+48(FP), R9          // the end of dst so far
	MOVQ src_base+56(FP), SI
	MOVQ from+80(FP), R10         // the start of the row in src
	MOVQ ends_base+88(FP), R11
	MOVQ ends_len+96(FP), R12
	XORQ BX, BX                   // rows done
	MOVL $0xffff, R13
	JMP  more

row:
	MOVQ  (R11)(BX*8), DX
	MOVQ  DX, CX
	SUBQ  R10, CX
	CMPQ  CX, $16
	JGT   done
	BZHIL CX, R13, CX             // the lanes in use; the others sort last
	KMOVW CX, K1
	VPTERNLOGD $0xff, Z0, Z0, Z0
	VMOVDQU32  (SI)(R10*4), K1, Z0
	SWAP1; KEEP(0)
	SWAP2; KEEP(1); SWAP1; KEEP(2)
	SWAP4; KEEP(3); SWAP2; KEEP(4); SWAP1; KEEP(5)
	SWAP8; KEEP(6); SWAP4; KEEP(7); SWAP2; KEEP(8); SWAP1; KEEP(9)

	// Keep the first lane, and each that differs from the one before.
	VALIGND       $15, Z0, Z0, Z1
	VPCMPUD       $4, Z0, Z1, K2
	KMOVW         K2, AX
	ORL           $1, AX
	ANDL          CX, AX
	CMPL          AX, CX
	JNE           repeats

	// A branch, so that the next row need not wait to learn where this one ends.
store:
	VMOVDQU32 Z0, (DI)(R9*4)
	POPCNTL   CX, CX
	ADDQ      CX, R9
	MOVQ      R9, (R8)(BX*8)
	MOVQ      DX, R10
	INCQ      BX

more:
	CMPQ BX, R12
	JLT  row

done:
	MOVQ BX, ret+112(FP)
	VZEROUPPER
	RET

repeats:
	KMOVW         AX, K2
	VPCOMPRESSD.Z Z0, K2, Z0
	MOVL          AX, CX
	JMP           store
