using System.Net;
using System.Net.Sockets;

namespace ComoMab.Stores.Tests;

/// <summary>A loopback port of the test's own that refuses connections, or accepts them and says nothing.</summary>
internal sealed class DeadPort : IDisposable
{
    private readonly Socket _socket = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);

    public DeadPort(bool accepts = false)
    {
        _socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        if (accepts)
        {
            _socket.Listen();
        }
    }

    public int Port => ((IPEndPoint)_socket.LocalEndPoint!).Port;

    public void Dispose() => _socket.Dispose();
}
