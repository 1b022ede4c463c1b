import { UserError } from '../config/userError.js';

export const help = `Usage: safety-controller exec PROGRAM [ARGUMENTS]

Runs a program in the ROS runtime's environment, after setting the runtime up if need be.
There python3 has rclpy, and the compiler and CMake find rcl's headers and libraries.

Examples:
  safety-controller exec python3 my_node.py
  safety-controller exec c++ my_node.cpp -lrcl -lrmw -lrcutils`;

/** The launcher does the work, so that the program replaces it. This is reached only without one. */
export function main(): Promise<number> {
  throw new UserError(`exec needs a program to run.\n\n${help}`);
}
