export declare function P(index: i32, value: f64): f64;
