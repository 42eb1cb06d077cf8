// Fields that several events share.
import * as z from "zod";

export const decimal = z.string().regex(/^-?\d+\.\d{2,4}$/);
export const size = z.int().min(0);
export const flag = z.literal(true).optional();
export const market = { bid: decimal.optional(), ask: decimal.optional() };
/** Set where a Priority Customer is at that price. */
export const customerFlags = { bidCustomer: flag, askCustomer: flag };
