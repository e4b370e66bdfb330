//go:build !purego

#include "textflag.h"

// The NEON versions of the kernels in columns.go, leads.go and find.go. A column lies in V0 to V3.

#define COLUMN [V0.B16, V1.B16, V2.B16, V3.B16]

// LOAD_COLUMN and AND_COLUMN take the column with some number from those at R0. They overwrite R9.
#define LOAD_COLUMN(number) \
	ADD number<<6, R0, R9; VLD1 (R9), COLUMN

#define AND_COLUMN(number) \
	ADD  number<<6, R0, R9;                      \
	VLD1 (R9), [V4.B16, V5.B16, V6.B16, V7.B16]; \
	VAND V4.B16, V0.B16, V0.B16;                 \
	VAND V5.B16, V1.B16, V1.B16;                 \
	VAND V6.B16, V2.B16, V2.B16;                 \
	VAND V7.B16, V3.B16, V3.B16

// ANY leaves zero in R9 if the column is empty. It overwrites R10.
#define ANY \
	VORR V0.B16, V1.B16, V4.B16; \
	VORR V2.B16, V3.B16, V5.B16; \
	VORR V4.B16, V5.B16, V4.B16; \
	VMOV V4.D[0], R9;            \
	VMOV V4.D[1], R10;           \
	ORR  R10, R9

// LEAD makes the column the AND of those of the lead at an address. It overwrites R9 to R13.
#define LEAD(address) \
	LDPW (address), (R10, R11);  \
	LDPW 8(address), (R12, R13); \
	LOAD_COLUMN(R10);            \
	AND_COLUMN(R11);             \
	AND_COLUMN(R12);             \
	AND_COLUMN(R13)

// func narrowNEON(p *Plane, mask *Column, word uint64) bool
TEXT ·narrowNEON(SB), NOSPLIT, $0-25
	MOVD p+0(FP), R0
	MOVD mask+8(FP), R1
	MOVD word+16(FP), R2
	VLD1 (R1), COLUMN

one:
	RBIT R2, R3
	CLZ  R3, R3
	AND_COLUMN(R3)
	SUB  $1, R2, R3
	AND  R3, R2
	CBNZ R2, one
	VST1 COLUMN, (R1)
	ANY
	CMP  $0, R9
	CSET NE, R9
	MOVB R9, ret+24(FP)
	RET

// func descendNEON(stack, columns []Column, path []uint32) int
TEXT ·descendNEON(SB), NOSPLIT, $0-80
	MOVD   stack_base+0(FP), R1
	MOVD   columns_base+24(FP), R0
	MOVD   path_base+48(FP), R2
	MOVD   path_len+56(FP), R3
	MOVD   $0, R4
	VLD1.P 64(R1), COLUMN

step:
	CMP    R3, R4
	BEQ    done
	MOVWU  (R2)(R4<<2), R5
	AND_COLUMN(R5)
	VST1.P COLUMN, 64(R1)
	ANY
	CBZ    R9, done
	ADD    $1, R4
	B      step

done:
	MOVD R4, ret+72(FP)
	RET

// func shortlistNEON(out []uint32, columns []Column, leads []Lead, starts, groups []uint32) int
TEXT ·shortlistNEON(SB), NOSPLIT, $0-128
	MOVD out_base+0(FP), R1
	MOVD columns_base+24(FP), R0
	MOVD leads_base+48(FP), R2
	MOVD starts_base+72(FP), R3
	MOVD groups_base+96(FP), R4
	MOVD groups_len+104(FP), R5
	MOVD $0, R6

group:
	CBZ     R5, done
	SUB     $1, R5
	MOVWU.P 4(R4), R7
	ADD     R7<<2, R3, R7
	LDPW    (R7), (R7, R8)

member:
	CMP  R8, R7
	BHS  group
	ADD  R7<<4, R2, R14
	LEAD(R14)
	ANY
	MOVW R7, (R1)(R6<<2)
	CMP  $0, R9
	CINC NE, R6, R6
	ADD  $1, R7
	B    member

done:
	MOVD R6, ret+120(FP)
	RET

// func meetNEON(mask *Column, columns []Column, lead *Lead, path []uint32) bool
TEXT ·meetNEON(SB), NOSPLIT, $0-65
	MOVD mask+0(FP), R1
	MOVD columns_base+8(FP), R0
	MOVD lead+32(FP), R4
	MOVD path_base+40(FP), R2
	MOVD path_len+48(FP), R3
	LEAD(R4)

look:
	ANY
	CBZ R9, done
	CBZ R3, done

	// Whether any row is left is asked only after every fourth step.
step:
	MOVWU.P 4(R2), R5
	AND_COLUMN(R5)
	SUB     $1, R3
	TST     $3, R3
	BNE     step
	B       look

done:
	VST1 COLUMN, (R1)
	CMP  $0, R9
	CSET NE, R9
	MOVB R9, ret+64(FP)
	RET

// Sixteen bytes at a time look up their two halves. Each that is in the set keeps one bit of its
// own, and sums of neighbours bring those bits together.
//
// func findNEON(offsets []uint32, text []byte, from int, set *ByteSet) int
TEXT ·findNEON(SB), NOSPLIT, $0-72
	MOVD  offsets_base+0(FP), R0
	MOVD  text_base+24(FP), R1
	MOVD  text_len+32(FP), R2
	MOVD  from+48(FP), R3
	MOVD  set+56(FP), R4
	VLD1  (R4), [V4.B16, V5.B16]
	VMOVI $15, V6.B16
	MOVD  $0x8040201008040201, R4
	VDUP  R4, V7.D2
	MOVD  $0, R5

block:
	CMP    R2, R3
	BGE    done
	ADD    R3, R1, R4
	VLD1   (R4), [V0.B16]
	VUSHR  $4, V0.B16, V1.B16
	VAND   V6.B16, V0.B16, V0.B16
	VTBL   V0.B16, [V4.B16], V0.B16
	VTBL   V1.B16, [V5.B16], V1.B16
	VCMTST V0.B16, V1.B16, V0.B16
	VAND   V7.B16, V0.B16, V0.B16
	VADDP  V0.B16, V0.B16, V0.B16
	VADDP  V0.B16, V0.B16, V0.B16
	VADDP  V0.B16, V0.B16, V0.B16
	VMOV   V0.H[0], R6
	CBZ    R6, next

match:
	RBIT R6, R7
	CLZ  R7, R7
	ADD  R3, R7
	CMP  R2, R7
	BGE  done
	MOVW R7, (R0)(R5<<2)
	ADD  $1, R5
	SUB  $1, R6, R7
	AND  R7, R6
	CBNZ R6, match

next:
	ADD $16, R3
	B   block

done:
	MOVD R5, ret+64(FP)
	RET
