'use client';
export * from './math';
