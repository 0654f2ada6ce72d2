add_subdirectory(client)
add_subdirectory(clients)
add_subdirectory(sample)
