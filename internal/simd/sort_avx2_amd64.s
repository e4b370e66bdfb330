//go:build !purego

#include "textflag.h"

// Batcher's bitonic network, on one or two vectors. Y8 has the lanes' numbers, and Y9 those in reverse.

// ORDER compares each lane of v with its partner in Y2. The lanes of a mask take the larger.
#define ORDER(mask, v) VPMINUD Y2, v, Y3; VPMAXUD Y2, v, v; VPBLENDD $mask, v, Y3, v

#define ORDER1(v) VPSHUFD $0xb1, v, Y2; ORDER(0xaa, v)
#define ORDER2(v) VPSHUFD $0x4e, v, Y2; ORDER(0xcc, v)
#define ORDER4(v) VPERMQ $0x4e, v, Y2; ORDER(0xf0, v)

#define SORT8(v) \
	ORDER1(v); \
	VPSHUFD $0x1b, v, Y2; ORDER(0xcc, v); ORDER1(v); \
	VPERMD v, Y9, Y2; ORDER(0xf0, v); ORDER2(v); ORDER1(v)

// LOAD reads as many elements as Y7 says, and fills the other lanes with the largest number.
#define LOAD(at, v) VPCMPGTD Y8, Y7, Y2; VPMASKMOVD at(SI)(BX*4), Y2, v; VPXOR Y10, Y2, Y2; VPOR Y2, v, v

// REPEATS leaves in a register a bit for each lane of v that equals its lane in Y2.
#define REPEATS(v, reg) VPCMPEQD Y2, v, Y2; VMOVMSKPS Y2, reg

// It stops before a row that is longer than sixteen, or has a repeat.
//
// func sortShortAVX2(dst []uint32, dstEnds []int, base int, src []uint32, from int, ends []int) int
TEXT ·sortShortAVX2(SB), NOSPLIT, $0-120
	MOVQ     dst_base+0(FP), DI
	MOVQ     dstEnds_base+24(FP), R8
	MOVQ     base+48(FP), R9
	MOVQ     src_base+56(FP), SI
	MOVQ     from+80(FP), BX
	MOVQ     ends_base+88(FP), R10
	VMOVDQU  ·laneIndexes(SB), Y8
	VPCMPEQD Y10, Y10, Y10            // -1
	VPSRLD   $29, Y10, Y9
	VPSUBD   Y10, Y9, Y11             // 8
	VPXOR    Y8, Y9, Y9
	VPADDD   Y10, Y8, Y12             // the lane before each, and for the first the last
	XORQ     AX, AX

row:
	MOVQ         (R10)(AX*8), CX
	SUBQ         BX, CX
	VMOVD        CX, X7
	VPBROADCASTD X7, Y7
	LOAD(0, Y0)
	SORT8(Y0)
	CMPQ         CX, $8
	JA           long
	VPERMD       Y0, Y12, Y2
	REPEATS(Y0, DX)

store:
	ANDL    $~1, DX
	BZHIL   CX, DX, DX
	JNZ     done
	VMOVDQU Y0, (DI)(R9*4)
	ADDQ    CX, R9
	ADDQ    CX, BX
	MOVQ    R9, (R8)(AX*8)
	INCQ    AX
	CMPQ    AX, ends_len+96(FP)
	JB      row

done:
	MOVQ AX, ret+112(FP)
	VZEROUPPER
	RET

long:
	CMPQ     CX, $16
	JA       done
	VPSUBD   Y11, Y7, Y7
	LOAD(32, Y1)
	SORT8(Y1)
	VPERMD   Y1, Y9, Y2
	VPMAXUD  Y2, Y0, Y1
	VPMINUD  Y2, Y0, Y0
	ORDER4(Y0); ORDER2(Y0); ORDER1(Y0)
	ORDER4(Y1); ORDER2(Y1); ORDER1(Y1)
	VMOVDQU  Y1, 32(DI)(R9*4)
	VPERMD   Y0, Y12, Y4
	VMOVDQA  Y4, Y2
	REPEATS(Y0, DX)
	VPERMD   Y1, Y12, Y2
	VPBLENDD $1, Y4, Y2, Y2
	REPEATS(Y1, R11)
	SHLL     $8, R11
	ORL      R11, DX
	JMP      store
